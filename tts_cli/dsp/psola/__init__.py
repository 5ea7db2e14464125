"""Pitch-synchronous overlap-add; `engines` lists its kinds."""
