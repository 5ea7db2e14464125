"""What is written about speech: subtitles, timings, plots and Praat's tiers."""
