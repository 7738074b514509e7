"""A grid of scenarios: its cases, running them, and the folder that keeps their results."""
