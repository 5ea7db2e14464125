"""The `Voice` interface, the table of kinds, the catalogue and cache, and one folder a kind."""

# A whole number of samples in each millisecond keeps planned durations exact.
SAMPLE_RATE_HZ = 24_000
