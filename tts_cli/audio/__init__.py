"""Sound files, playback, subtitles and plots."""
