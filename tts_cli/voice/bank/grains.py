"""What each period of a unit is like, and how much of a spoken syllable's time it deserves."""

from dataclasses import dataclass

import numpy as np

from tts_cli.dsp.arrays import Floats, frames_at, moving_average
from tts_cli.dsp.psola.overlap_add import LONGEST_HALF_WIDTH
from tts_cli.language.pinyin import split_syllable
from tts_cli.voice import SAMPLE_RATE_HZ
from tts_cli.voice.bank.unit import VOWEL_RMS, Unit

_CENTRE_DELAY = 0.14  # in periods: a pulse rings on after the closure, not before it
_TAIL_END_DB = -28.0
_BODY_DB = -13.0
_TAIL_TIME = 0.35  # an isolated syllable trails off; a spoken one spends less time on that
_CHANGE_TIME = 0.8  # extra time for glides and nasal endings, against the steady vowel
_FFT_SIZE = 512
_LEVEL_FRAME = SAMPLE_RATE_HZ // 200
_BAND_EDGES_HZ = (200, 450, 700, 1000, 1400, 1900, 2500, 3200, 4200)

# Level first tones are the steadiest material; third and fourth tones end in creak.
_TONE_FLAWS = {1: 0.0, 2: 0.15, 3: 0.6, 4: 0.5, 5: 0.6}
_ROUGHNESS_FLAW = 3.0

# Against the vowel. A syllable said alone has a louder vowel, and so a fainter consonant.
_INITIAL_LEVELS_DB = {
    "s sh x c ch q": -6,
    "z zh j": -8,
    "p t k": -10,
    "h": -11,
    "b d g": -11,
    "f": -17,
}
_INITIAL_LIFT_DB = 2.5  # on all alike, for the part that overlaps the voice before
_INITIAL_PULL = 0.6  # how far each recording is moved towards that level


@dataclass(frozen=True)
class Grains:
    """One value for each usable pitch mark."""

    centres: Floats
    periods: Floats
    bands_db: Floats  # a coarse spectrum
    fade: Floats  # 0 up to the loudest period, then the share of its amplitude that is lost
    progress: Floats  # from 0 to 1 through the voiced part of a spoken syllable
    body: tuple[float, float]  # the progress at which the voice is up, and at which it has faded
    likeness: Floats  # the correlation of each period with the next
    roughness: float  # 0 when each period is just like the one before
    flaw: float
    initial_gain: float  # brings a voiceless initial to its level in running speech


def describe_grains(unit: Unit, name: str) -> Grains:
    steps = np.diff(unit.marks)
    # The shorter neighbour, because a gap in corrected marks is no period.
    periods = np.minimum(np.append(steps, steps[-1]), np.append(steps[0], steps))
    periods = periods.clip(8, LONGEST_HALF_WIDTH)
    distance = np.abs(np.arange(_FFT_SIZE) - _FFT_SIZE // 2)
    reach = np.minimum(periods, _FFT_SIZE / 2)[:, None]
    windows = np.cos(np.pi / 2 * np.minimum(distance / reach, 1).astype(np.float32)) ** 2
    rows = frames_at(unit.samples, np.rint(unit.marks).astype(int), _FFT_SIZE) * windows
    energy = np.einsum("ij,ij->i", rows, rows) + 1e-10
    amplitude = moving_average(np.sqrt(energy / periods), 3)
    amplitude /= amplitude.max()
    count = max(2, np.flatnonzero(amplitude > 10 ** (_TAIL_END_DB / 20))[-1] + 1)

    edges = np.array(_BAND_EDGES_HZ) * _FFT_SIZE // SAMPLE_RATE_HZ
    power = np.add.reduceat(np.abs(np.fft.rfft(rows[:count])) ** 2, edges, axis=1)[:, :-1]
    bands_db = 10 * np.log10(power / energy[:count, None] + 1e-2)
    fade = np.where(np.arange(count) > amplitude.argmax(), 1 - amplitude[:count], 0)
    likeness = np.einsum("ij,ij->i", rows[1:], rows[:-1]) / np.sqrt(energy[1:] * energy[:-1])
    roughness = float(np.average(1 - likeness, weights=amplitude[1:] * steps))
    progress = _progress(periods[:count], bands_db, fade)
    loud = np.flatnonzero(amplitude[:count] > 10 ** (_BODY_DB / 20))
    return Grains(
        centres=(unit.marks + _CENTRE_DELAY * periods)[:count],
        periods=periods[:count],
        bands_db=bands_db,
        fade=fade,
        progress=progress,
        body=(min(progress[loud[0]], 0.08), max(progress[loud[-1]], 0.8)),
        likeness=likeness[: count - 1],
        roughness=roughness,
        flaw=_TONE_FLAWS[split_syllable(name).tone] + _ROUGHNESS_FLAW * roughness,
        initial_gain=_initial_gain(unit, name),
    )


def _initial_gain(unit: Unit, name: str) -> float:
    initial = split_syllable(name).initial
    wanted_db = next(
        (db for group, db in _INITIAL_LEVELS_DB.items() if initial in group.split()), 0
    )
    noise = unit.samples[: max(0, int(1.5 * unit.marks[0] - 0.5 * unit.marks[1]))]
    if not wanted_db or len(noise) < _LEVEL_FRAME:
        return 1.0
    frames = noise[len(noise) % _LEVEL_FRAME :].reshape(-1, _LEVEL_FRAME)
    level_db = 10 * np.log10(np.percentile((frames**2).mean(axis=1), 75) / VOWEL_RMS**2 + 1e-9)
    pull_db = float(np.clip(_INITIAL_PULL * (wanted_db - level_db), -3, 10))
    return 10 ** ((pull_db + _INITIAL_LIFT_DB) / 20)


def _progress(periods: Floats, bands_db: Floats, fade: Floats) -> Floats:
    width = 2 * round(0.02 * SAMPLE_RATE_HZ / float(np.median(periods))) + 1
    change = np.linalg.norm(np.diff(moving_average(bands_db, width), axis=0), axis=1) / periods[1:]
    change = np.minimum(change / (change.mean() + 1e-9), 3)
    time = periods[1:] * (1 + _CHANGE_TIME * change) * (1 - _TAIL_TIME * fade[1:] ** 2)
    return np.concatenate([[0], np.cumsum(time) / time.sum()])
