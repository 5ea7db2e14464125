"""Time-scale modification without pitch marks."""
