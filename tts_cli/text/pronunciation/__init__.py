"""Word segmentation and grapheme-to-phoneme conversion (G2P)."""
