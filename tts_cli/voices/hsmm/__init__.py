"""Statistical parametric voices: context-dependent hidden semi-Markov models (HSMMs)."""
