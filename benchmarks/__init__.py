"""Measurements; docs/benchmarks.md tells how to run them."""

import os

# As the program does: BLAS threads that spin would count as work done in this process.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
