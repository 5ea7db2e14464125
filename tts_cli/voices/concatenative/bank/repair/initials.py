"""Repair of voiceless initials: level correction, burst restoration and donor noises.

Recordings are often cut so close that a burst or most of a hiss is lost, and a breathy release may
be marked as voice. Then a stop is heard as a fricative, and p as b.
"""

from collections.abc import Mapping

import numpy as np

from tts_cli.dsp.arrays import Floats, level_db
from tts_cli.dsp.stretching.noise import fade_in
from tts_cli.language.phonetics import opening_distance
from tts_cli.language.pinyin import split_syllable
from tts_cli.voices import SAMPLE_RATE_HZ
from tts_cli.voices.concatenative.bank.grains import Grains
from tts_cli.voices.concatenative.bank.repair.sibilants import equalize_sibilant
from tts_cli.voices.concatenative.bank.unit import VOWEL_RMS, Unit

_MS = SAMPLE_RATE_HZ // 1000

# Against the vowel. A syllable said alone has a louder vowel, and so a fainter consonant.
_LEVELS_DB = {
    **dict.fromkeys(("s", "sh", "x", "c", "ch", "q"), -6),
    **dict.fromkeys(("z", "zh", "j"), -8),
    **dict.fromkeys("bdg", -11),
    **dict.fromkeys("ptk", -16),  # louder aspiration turns t into q
    "h": -14,
    "f": -17,
}
_CORRECTION = 0.6  # how far each recording is moved towards that level
_BOOST_DB = 2.5
_FRICATIVES = ("f", "s", "sh", "x", "h")
_UNASPIRATED = ("b", "d", "g")
_USUAL_PERCENTILE = 65
_WHOLE = 0.65  # of the usual length
_ATTACK_DB = 8.0  # below its usual level; a slower rise is the sign of a fricative
_BURSTS_DB = {**dict.fromkeys(("p", "t", "q", "c", "ch"), -12), "k": -9, "g": -6}
_BURST = 6 * _MS
_FFT_SIZE = 512
_ENVELOPE_CEPSTRA = 30


def truncations(units: Mapping[str, Unit]) -> dict[str, float]:
    """Return, by unit with a voiceless initial, how much of it is missing: 0 to 1."""
    by_initial: dict[str, list[str]] = {}
    for name in units:
        by_initial.setdefault(split_syllable(name).initial, []).append(name)
    found: dict[str, float] = {}
    for initial in _LEVELS_DB.keys() & by_initial.keys():
        lengths = np.array([units[name].marks[0] for name in by_initial[initial]])
        whole = _WHOLE * np.percentile(lengths, _USUAL_PERCENTILE)
        missing = np.maximum(whole - lengths, 0) / max(whole, 1) * (initial not in _UNASPIRATED)
        found |= dict(zip(by_initial[initial], missing.tolist(), strict=True))
    return found


def initial_noises(units: Mapping[str, Unit], grains: Mapping[str, Grains]) -> dict[str, Floats]:
    """Return each initial's noise, up to its first grain; a donor's if it is truncated."""
    missing = truncations(units)
    whole = sorted((n for n in missing if not missing[n]), key=lambda n: (grains[n].penalty, n))
    noises = {name: repair_initial(units[name], grains[name], name) for name in whole}
    for name in missing.keys() - noises.keys():
        target = split_syllable(name)
        donors = [each for each in whole if split_syllable(each).initial == target.initial]
        noises[name] = noises[min(donors, key=lambda each: opening_distance(target, each))]
    return noises


def repair_initial(unit: Unit, grains: Grains, name: str, *, from_word: bool = False) -> Floats:
    """Return the initial's noise, repaired. One cut from a word needs no boost or equalization."""
    initial = (syllable := split_syllable(name)).initial
    noise = unit.samples[: round(grains.centres[0])].astype(np.float32)
    voiceless = noise[: max(0, int(1.5 * unit.marks[0] - 0.5 * unit.marks[1]))]
    if len(voiceless) < 5 * _MS:
        return noise
    levels_db = level_db(voiceless, length=8 * _MS, hop=_MS) - 20 * np.log10(VOWEL_RMS)
    usual_db = np.percentile(levels_db, 75)
    gain_db = np.clip(_CORRECTION * (_LEVELS_DB[initial] - usual_db), -3, 10)
    noise *= 10 ** ((gain_db + _BOOST_DB * (not from_word)) / 20)
    if not from_word:
        noise = equalize_sibilant(noise, syllable)
    if initial in _FRICATIVES:
        return noise
    noise = noise[max(0, int(np.argmax(levels_db > usual_db - _ATTACK_DB)) - 1) * _MS :]
    if initial in _BURSTS_DB and len(noise) > 2 * _BURST:
        _add_burst(noise, initial)
    return noise


def _add_burst(noise: Floats, initial: str) -> None:
    """Add a burst with the release's spectral envelope, of the energy that the recording lacks."""
    wanted = VOWEL_RMS**2 * 10 ** (_BURSTS_DB[initial] / 10) * _BURST
    lacking = wanted - np.sum(noise[:_BURST] ** 2)
    if lacking <= 0:
        return
    head = noise[: 20 * _MS]
    head = head * fade_in(len(head))[::-1]
    cepstrum = np.fft.irfft(np.log(np.abs(np.fft.rfft(head, _FFT_SIZE)) + 1e-6))
    # Doubled, it is the envelope at minimum phase. Only a velar's burst is that peaked.
    shaping = cepstrum[:_ENVELOPE_CEPSTRA] * (2 if initial in ("g", "k") else 1)
    click = np.fft.irfft(np.exp(np.fft.rfft(shaping, _FFT_SIZE)))[:_BURST]
    noise[_MS : _MS + _BURST] += click * np.sqrt(lacking / np.sum(click**2))
