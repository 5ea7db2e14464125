"""Time-scale and pitch-scale modification of any recording."""

# Named here, so that a command's help can list them without importing them.
PITCH_METHODS = ("td-psola", "fd-psola", "lp-psola", "specint", "phase-vocoder")
PACE_ONLY_METHODS = ("griffin-lim", "ola", "sola", "wsola")
FORMANT_METHOD = "phase-vocoder"
