"""Klatt's formant synthesizer."""
