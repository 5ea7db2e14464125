"""Building the bank of a concatenative voice, from recorded syllables or words."""
