"""Measurements; docs/benchmarks.md tells how to run them."""
