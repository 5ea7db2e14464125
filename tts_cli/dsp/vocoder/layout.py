"""The rate, frames and bands that analysis and synthesis agree on. Stored models assume them."""

import numpy as np

RATE_HZ = 24_000
HOP = RATE_HZ // 200
FFT_SIZE = 1024
BIN_HZ = np.fft.rfftfreq(FFT_SIZE, 1 / RATE_HZ)

ALL_PASS = 0.466  # brings this rate's axis closest to the mel scale
COEFFICIENTS = 40

BAND_EDGES_HZ = (0, 1000, 2000, 4000, 6000, 12_000)  # of aperiodicity
BANDS = len(BAND_EDGES_HZ) - 1
