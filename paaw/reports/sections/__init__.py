"""The sections of a run's report, each written from its results."""
