"""Getting recordings, and telling which syllable each holds."""
