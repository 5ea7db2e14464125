"""A source-filter vocoder: speech to mel-cepstra and band aperiodicities, and back."""
