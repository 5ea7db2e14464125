"""Recorded sentences and their text, in the folders that people have them in."""
