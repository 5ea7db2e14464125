"""Mandarin speech from recorded syllables."""

__version__ = "0.1.0"
