"""Words and their dictionary readings."""
