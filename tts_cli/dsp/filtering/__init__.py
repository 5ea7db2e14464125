"""Filters, noise reduction, limiting and resampling."""
