"""Readers of the public data that fitting and benchmarks share."""
