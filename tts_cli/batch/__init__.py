"""Batch synthesis: one sound file for each line, table row or chapter."""
