"""The unit inventory: trimming, analysis and repair of units, and building their index."""
