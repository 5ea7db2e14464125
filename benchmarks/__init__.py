"""Measurements and fitting scripts; docs/benchmarks.md tells how to run them."""
