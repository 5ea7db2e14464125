"""Numbers, symbols and Latin text, spelled out."""
