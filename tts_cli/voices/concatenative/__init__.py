"""Concatenative voices: unit selection from recorded syllables or words, and TD-PSOLA."""
