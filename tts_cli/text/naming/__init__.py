"""Saying what characters are, for those who cannot see them: marks, spelling and keys."""
