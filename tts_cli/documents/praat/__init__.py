"""Praat's files: TextGrids, PitchTiers and DurationTiers."""
