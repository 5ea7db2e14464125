"""Voices on disk: their recordings, pitch-mark files and the index."""

# A whole number of samples in each millisecond keeps planned durations exact.
SAMPLE_RATE_HZ = 24_000
