"""Whole runs, comparisons and sweeps, and where their results go."""
