"""The answers, with a folder for each question. They take resolved values, never a scenario."""
