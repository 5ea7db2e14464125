"""Short-time spectra, and models of their envelopes."""
