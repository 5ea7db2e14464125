"""Pitch-synchronous analysis of a unit: level, spectrum and regularity of each grain."""

from typing import NamedTuple

import numpy as np

from tts_cli.dsp.arrays import Floats, Ints, frames_at, moving_average
from tts_cli.dsp.psola.overlap_add import LONGEST_HALF_WIDTH
from tts_cli.language.pinyin import split_syllable
from tts_cli.voices import SAMPLE_RATE_HZ
from tts_cli.voices.concatenative.bank.landmarks import BAND_EDGES_HZ, find_vowel
from tts_cli.voices.concatenative.bank.time_warp import warp_progress
from tts_cli.voices.concatenative.bank.unit import Unit

_CENTRE_DELAY = 0.14  # in periods: a pulse's energy follows its GCI
_TAIL_END_DB = -28.0
_BODY_DB = -13.0
_FFT_SIZE = 512

# Level first tones are the steadiest material; third and fourth tones end in creak.
_TONE_PENALTIES = {1: 0.0, 2: 0.15, 3: 0.6, 4: 0.5, 5: 0.6}
_ROUGHNESS_PENALTY = 3.0
_CLICK_PENALTY = 0.15
_CLICK_DB = 7.0
_TREBLE_BANDS = 5


class Grains(NamedTuple):
    """The features of a unit's grains, one for each usable pitch mark, and totals over them."""

    centres: Floats
    periods: Floats
    bands_db: Floats  # a coarse spectrum, by BAND_EDGES_HZ
    fade: Floats  # 0 up to the loudest period, then the share of its amplitude that is lost
    progress: Floats  # from 0 to 1 through the voiced part of a spoken syllable
    body: tuple[float, float]  # the progress at which the voice is up, and at which it has faded
    correlation: Floats  # the correlation of each period with the next
    substitutes: Ints  # the grain to use for each: itself, unless it holds a click
    vowel: tuple[int, int]  # the grains at which a voiced initial ends and a nasal ending starts
    roughness: float  # 0 when each period is just like the one before
    penalty: float  # the unit's selection cost for its tone, roughness and clicks


def analyse_grains(unit: Unit, name: str) -> Grains:
    steps = np.diff(unit.marks)
    # The shorter neighbour, because a gap in corrected marks is no period.
    periods = np.minimum(np.append(steps, steps[-1]), np.append(steps[0], steps))
    periods = periods.clip(8, LONGEST_HALF_WIDTH)
    distance = np.abs(np.arange(_FFT_SIZE) - _FFT_SIZE // 2)
    half_widths = np.minimum(periods, _FFT_SIZE / 2)[:, None]
    windows = np.cos(np.pi / 2 * np.minimum(distance / half_widths, 1).astype(np.float32)) ** 2
    rows = frames_at(unit.samples, np.rint(unit.marks).astype(int), _FFT_SIZE) * windows
    energy = np.einsum("ij,ij->i", rows, rows) + 1e-10
    amplitude = moving_average(np.sqrt(energy / periods), 3)
    amplitude /= amplitude.max()
    count = max(2, np.flatnonzero(amplitude > 10 ** (_TAIL_END_DB / 20))[-1] + 1)

    edges = np.array(BAND_EDGES_HZ) * _FFT_SIZE // SAMPLE_RATE_HZ
    power = np.add.reduceat(np.abs(np.fft.rfft(rows[:count])) ** 2, edges, axis=1)
    substitutes = _click_substitutes(power[:, -_TREBLE_BANDS:])
    is_click = substitutes != np.arange(count)
    bands_db = 10 * np.log10(power[:, :-1] / energy[:count, None] + 1e-2)[substitutes]
    fade = np.where(np.arange(count) > amplitude.argmax(), 1 - amplitude[:count], 0)
    correlation = np.einsum("ij,ij->i", rows[1:], rows[:-1]) / np.sqrt(energy[1:] * energy[:-1])
    roughness = float(np.average(1 - correlation, weights=amplitude[1:] * steps))
    centres = (unit.marks + _CENTRE_DELAY * periods)[:count]
    vowel = find_vowel(name, centres, bands_db, fade)
    progress = warp_progress(name, periods[:count], fade, vowel)
    loud = np.flatnonzero(amplitude[:count] > 10 ** (_BODY_DB / 20))
    return Grains(
        centres=centres,
        periods=periods[:count],
        bands_db=bands_db,
        fade=fade,
        progress=progress,
        body=(min(progress[loud[0]], 0.08), max(progress[loud[-1]], 0.8)),
        correlation=correlation[: count - 1] * ~(is_click[1:] | is_click[:-1]),
        substitutes=substitutes,
        vowel=vowel,
        roughness=roughness,
        penalty=_TONE_PENALTIES[split_syllable(name).tone]
        + _ROUGHNESS_PENALTY * roughness
        + _CLICK_PENALTY * is_click.any(),
    )


def _click_substitutes(treble: Floats) -> Ints:
    """Return for each grain the nearest one without a click, which stretching would make a buzz."""
    levels_db = 10 * np.log10(treble + 1e-10).mean(axis=1)
    around = np.lib.stride_tricks.sliding_window_view(np.pad(levels_db, 3, "edge"), 7)
    clean = np.flatnonzero(levels_db < np.median(around, axis=1) + _CLICK_DB)
    return clean[np.abs(np.arange(len(treble))[:, None] - clean).argmin(axis=1)]
