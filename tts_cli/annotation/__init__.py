"""Annotations of speech: subtitles, timings and plots."""
