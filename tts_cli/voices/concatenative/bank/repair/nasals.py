"""Repair of merged nasal codas: -in against -ing, and -en against -eng.

The two murmurs are nearly alike. What tells them apart is the vowel's end: before -ng the tongue
goes back, and the second formant falls. So the coda is taken from a donor unit that has it.
"""

from collections.abc import Mapping

import numpy as np

from tts_cli.language.pinyin import split_syllable
from tts_cli.voices import SAMPLE_RATE_HZ
from tts_cli.voices.concatenative.bank.grains import Grains
from tts_cli.voices.concatenative.bank.splicing import Excerpt, splice, whole_excerpts
from tts_cli.voices.concatenative.bank.unit import Unit

_VOWEL_END = SAMPLE_RATE_HZ // 20
_SECOND_FORMANT_HZ = (900, 2800)
# Of the frontness of the same vowel before -n; above it, an -ng is not far enough back.
_MERGED_ING = 0.95
_MERGED_ENG = 0.87
_UNROUNDING_INITIALS = ("d", "t", "g", "k", "h", "z", "c", "s", "zh", "ch", "sh")
# Shares of the vowel: how much of its own a unit keeps, and where the donor's ending starts.
_ING_CUTS = (0.5, 0.45)
_IN_CUTS = (0.7, 0.95)
_ING_BLEND_MS = 70  # the tongue glides back
_IN_BLEND_MS = 25
_TRANSITION_MS = 25  # belongs to the consonant


def repair_nasal_codas(units: Mapping[str, Unit], grains: Mapping[str, Grains]) -> dict[str, Unit]:
    """Return new forms of the units whose coda is ambiguous, with a donor's coda spliced on."""
    pieces = whole_excerpts(units, grains)
    en, eng, in_, ing, ian = groups = [
        {name: _frontness_hz(pieces[name]) for name in units if _has_final(name, final)}
        for final in ("en", "eng", "in", "ing", "ian")
    ]
    if not all(groups):
        return {}
    en_hz, in_hz, ing_hz = (np.median(list(group.values())) for group in (en, in_, ing))
    donors = [
        name
        for name, hz in eng.items()
        if hz <= _MERGED_ENG * en_hz and split_syllable(name).initial in _UNROUNDING_INITIALS
    ]
    if not donors:
        return {}
    back = pieces[min(donors, key=lambda name: grains[name].penalty + 2 * eng[name] / en_hz)]
    front = pieces[min(ian, key=lambda name: grains[name].penalty - ian[name] / en_hz)]

    made = {
        name: splice([pieces[name].head(_TRANSITION_MS), back.tail(_TRANSITION_MS)])
        for name, hz in eng.items()
        if hz > _MERGED_ENG * en_hz
    }
    if ing_hz > _MERGED_ING * in_hz:
        made |= {name: _with_coda(pieces[name], back, _ING_CUTS, _ING_BLEND_MS) for name in ing}
        made |= {name: _with_coda(pieces[name], front, _IN_CUTS, _IN_BLEND_MS) for name in in_}
    return made


def _has_final(name: str, final: str) -> bool:
    parts = split_syllable(name)
    return parts.final == final and not parts.erhua


def _with_coda(own: Excerpt, donor: Excerpt, cuts: tuple[float, float], blend_ms: float) -> Unit:
    stop, start = (
        np.interp(share, (0, 1), piece.grains.centres[list(piece.grains.vowel)])
        for piece, share in zip((own, donor), cuts, strict=True)
    )
    return splice([own._replace(stop=stop), donor._replace(start=start)], blend_ms)


def _frontness_hz(piece: Excerpt) -> float:
    """Return an estimate of F2 where the vowel meets the nasal: the centroid of its band."""
    end = int(piece.grains.centres[piece.grains.vowel[1]])
    slope = np.diff(piece.unit.samples[max(0, end - _VOWEL_END) : end + 2])
    power = np.abs(np.fft.rfft(slope * np.hanning(len(slope)), _VOWEL_END)) ** 2
    hz = np.fft.rfftfreq(_VOWEL_END, 1 / SAMPLE_RATE_HZ)
    band = slice(*hz.searchsorted(_SECOND_FORMANT_HZ))
    return float(np.average(hz[band], weights=power[band] + 1e-12))
