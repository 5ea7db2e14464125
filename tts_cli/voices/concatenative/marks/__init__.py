"""Pitch marks and syllable cuts: detection, file formats, and the record of manual corrections."""
