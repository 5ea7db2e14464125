"""The units of a voice, and the index that the engine reads."""
