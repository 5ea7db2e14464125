"""Pitch marks: finding them, their files, and whose they are."""
