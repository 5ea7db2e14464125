"""Prosodic phrasing, tone sandhi, erhua and sentence mood."""
