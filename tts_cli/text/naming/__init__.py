"""Spoken names of punctuation, characters and keys, for screen readers."""
