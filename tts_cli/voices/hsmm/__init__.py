"""Statistical voices: hidden semi-Markov models of phones in their contexts."""
