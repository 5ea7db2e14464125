"""Voices on disk: installing, importing, pitch-mark files and the index."""
