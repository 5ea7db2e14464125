"""Anticipatory coarticulation: a syllable's end depends on the next sound."""

import numpy as np
import pytest

from tts_cli import Row


def band_db(samples, start_ms, stop_ms, low_hz, high_hz):
    piece = samples[24 * start_ms : 24 * stop_ms]
    power = np.abs(np.fft.rfft(piece * np.hanning(len(piece)), 24000)) ** 2
    return 10 * np.log10(power[low_hz:high_hz].sum())


def said(speak, *names):
    return speak(*(Row(name, 240, "44", 100, 160) for name in names))


@pytest.mark.parametrize(
    ("syllable", "lower", "higher", "low_band_hz", "high_band_hz"),
    [
        ("da1", "ba1", "ji1", (1000, 1400), (1500, 2100)),  # lips lower F2, the palate raises it
        ("dan1", "gu1", "ji1", (800, 1400), (1900, 2400)),  # the nasal takes the next one's place
    ],
)
def test_the_end_of_a_syllable_tells_what_follows(
    speak, syllable, lower, higher, low_band_hz, high_band_hz
):
    one, other = said(speak, syllable, lower), said(speak, syllable, higher)
    tilts_db = [
        band_db(each, 195, 235, *high_band_hz) - band_db(each, 195, 235, *low_band_hz)
        for each in (one, other)
    ]
    assert tilts_db[1] > tilts_db[0] + 4
    assert np.allclose(one[: 24 * 150], other[: 24 * 150], atol=1e-4)
