"""Recorded words: their files, and the units that are cut from them."""
