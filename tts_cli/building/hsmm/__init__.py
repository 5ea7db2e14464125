"""Building HSMM voices from corpora, and exporting them."""
