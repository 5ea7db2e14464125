"""From an utterance to a plan: durations, tone contours, ranges and intonation."""
