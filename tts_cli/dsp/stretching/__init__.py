"""Changing the length of a sound without pitch marks."""
