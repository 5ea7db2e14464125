"""Recorded words: choosing their pronunciation, and segmenting them into syllables."""
