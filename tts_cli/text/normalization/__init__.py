"""Rule-based text normalization: numbers, symbols and Latin text to words."""
