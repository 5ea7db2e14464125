"""Concatenative synthesis: unit selection, time warping, joins and overlap-add."""
