"""Ledgers on disk: what goes into them, and holding them to what they were made with."""
