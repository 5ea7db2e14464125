"""Anticipatory coarticulation for isolated syllables, as a filter on the end of each.

Formants start on their way to the next consonant or vowel, and a nasal coda assimilates in place.
"""

from functools import cache
from pathlib import Path

import numpy as np

from tts_cli.dsp.arrays import Floats, add_rows
from tts_cli.dsp.stretching.noise import fade_in
from tts_cli.language.pinyin import split_syllable
from tts_cli.voices import SAMPLE_RATE_HZ
from tts_cli.voices.concatenative.contexts import OPENINGS, classes_of
from tts_cli.voices.concatenative.synthesis.layout import Layout
from tts_cli.voices.timing import SAMPLES_PER_MS

TABLE_PATH = Path(__file__).with_name("coarticulation.tsv")
TABLE_HZ = 700 * np.expm1(np.linspace(0.2, 2.2, 21))  # even on the mel scale

_FFT_SIZE = 2048
_RINGING = 2 * SAMPLES_PER_MS  # of a filter, to either side
_RELEASE = 8 * SAMPLES_PER_MS  # into the next syllable
_LONGEST_SPAN = _FFT_SIZE - _RELEASE - 2 * _RINGING
_SPAN_SHARE = 0.6  # of the voiced part, at most
_STEP = 5 * SAMPLES_PER_MS  # few distinct lengths keep their cache small
_LARGEST_DB = 12.0
_HIGH_VOICE_OCTAVES = np.log2(180)
_SHORTER_TRACT = 1.15  # a high voice's formants, against those of the average


def apply_coarticulation(out: Floats, layout: Layout, *, offset: int, octaves: float) -> None:
    """Filter the voice in `out`, whose sample `offset` is the sentence's first."""
    _, onsets, ends, follows, _ = layout.timing
    is_high = octaves > _HIGH_VOICE_OCTAVES
    spans = np.minimum(_SPAN_SHARE * (ends - onsets), _LONGEST_SPAN).astype(int) // _STEP * _STEP
    numbers = np.flatnonzero(follows[1:] & (spans[:-1] > 0)).tolist()
    if not numbers:
        return
    starts = ends[numbers] + (offset - _LONGEST_SPAN - _RINGING)
    pieces = np.zeros((len(numbers), _FFT_SIZE), np.float32)
    for piece, number, start in zip(pieces, numbers, starts.tolist(), strict=True):
        window = _window(int(spans[number]))
        first, stop = _FFT_SIZE - _RINGING - len(window), _FFT_SIZE - _RINGING
        np.multiply(out[start + first : start + stop], window, piece[first:stop])
    spectra = np.fft.rfft(pieces)
    for spectrum, number in zip(spectra, numbers, strict=True):
        own, after = layout.rows[number].syllable, layout.rows[number + 1].syllable
        spectrum *= _gain_change(_final_of(own), classes_of(after).opening, is_high)
    add_rows(out, np.fft.irfft(spectra), starts)


@cache
def _final_of(syllable: str) -> str:
    parts = split_syllable(syllable)
    return "er" if parts.erhua else parts.final


@cache
def _window(span: int) -> Floats:
    return np.concatenate([fade_in(span), fade_in(_RELEASE)[::-1]])


@cache
def _gain_change(final: str, opening: int, is_high: bool) -> Floats:
    """Return the filter's gain less one, by FFT bin."""
    row = _table().get(f"{final}\t{OPENINGS[opening]}")
    shifts_db = np.array(row.split() if row else [0] * len(TABLE_HZ), float)
    gains = 10 ** (shifts_db.clip(-_LARGEST_DB, _LARGEST_DB) / 20)
    bins_hz = np.fft.rfftfreq(_FFT_SIZE, 1 / SAMPLE_RATE_HZ) / (_SHORTER_TRACT if is_high else 1)
    return np.interp(bins_hz, [*TABLE_HZ, 1.3 * TABLE_HZ[-1]], [*gains - 1, 0]).astype(np.float32)


@cache
def _table() -> dict[str, str]:
    """Return the rows by final and context, unparsed so that start-up stays short."""
    lines = TABLE_PATH.read_text(encoding="utf-8").splitlines()
    return {key: row for key, _, row in (line.rpartition("\t") for line in lines)}
