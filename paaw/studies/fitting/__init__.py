"""Fitting a calibration to SSA's files. Drawing people needs nothing in here."""
