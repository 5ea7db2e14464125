"""The tone of an isolated syllable: its F0 contour, recognition and transformation."""
