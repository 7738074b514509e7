"""Earnings records and publishers' files, each turned into one plain table."""
