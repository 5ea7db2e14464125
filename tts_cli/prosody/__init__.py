"""Prosody prediction: from an utterance to a plan of durations, F0 contours and gains."""
