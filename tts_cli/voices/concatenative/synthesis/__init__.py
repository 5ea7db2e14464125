"""From a plan to samples: which recording serves a syllable, its warp and its joins."""
