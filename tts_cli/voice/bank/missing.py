"""Syllables that have no recording, made from the head of one unit and the tail of another."""

from collections.abc import Mapping
from functools import cache
from typing import NamedTuple

import numpy as np

from tts_cli.dsp.arrays import Floats
from tts_cli.dsp.psola.overlap_add import MARGIN, add_grains, grain_shape
from tts_cli.dsp.stretching.noise import fade_in
from tts_cli.language.pinyin import SYLLABLES, split_syllable
from tts_cli.voice import SAMPLE_RATE_HZ
from tts_cli.voice.bank.grains import Grains
from tts_cli.voice.bank.phonetics import ending_distance, opening_distance
from tts_cli.voice.bank.unit import Unit

_MS = SAMPLE_RATE_HZ / 1000
_VOICED_INITIALS = ("m", "n", "l", "r")
_BLEND_MS = 45.0
_VOWEL_LEAD_MS = 30.0  # the formant transition, which belongs to the consonant

# Where the r of erhua takes over, as a share of the final: it replaces the codas i and n.
_R_ONSET = {"open": 0.45, "dropped coda": 0.3, "kept coda": 0.6}


class _Piece(NamedTuple):
    unit: Unit
    grains: Grains
    start: float  # in the unit's samples
    stop: float


def assemble_missing(units: Mapping[str, Unit], grains: Mapping[str, Grains]) -> dict[str, Unit]:
    """One unit, named as a first tone, for each base syllable and erhua form that has none."""
    best: dict[str, str] = {}
    for name in sorted(units, key=lambda name: grains[name].flaw):
        best.setdefault(name[:-1], name)
    donors = [name for name in best.values() if not split_syllable(name).erhua] or list(units)

    def piece(name: str) -> _Piece:
        centres = grains[name].centres
        return _Piece(units[name], grains[name], centres[0], centres[-1])

    @cache
    def pieces_of(base: str) -> list[_Piece]:
        if base in best:
            return [piece(best[base])]
        target = split_syllable(base + "1")
        head = min(donors, key=lambda n: opening_distance(target, n) + grains[n].flaw)
        tail = min(donors, key=lambda n: ending_distance(target, n) + grains[n].flaw)
        if target.final in ("m", "n", "ng"):
            return [_part(piece(tail), 0.7, 1)]
        if not target.initial and split_syllable(head).initial:
            return [piece(tail)._replace(start=_vowel_start(grains[tail], tail, skip_ms=15))]
        if not target.initial and opening_distance(target, head) > 0:
            head = tail
        return [
            piece(head)._replace(stop=_vowel_start(grains[head], head, _VOWEL_LEAD_MS)),
            piece(tail)._replace(start=_vowel_start(grains[tail], tail, _VOWEL_LEAD_MS)),
        ]

    made = {}
    for base in sorted(SYLLABLES):
        if base not in best:
            made[base + "1"] = _splice(pieces_of(base))
        if base + "r" not in best and base != "er" and base + "r" not in SYLLABLES:
            *front, last = pieces_of(base)
            ending = _part(pieces_of("er")[-1], 0.35, 1)
            made[base + "r1"] = _splice([*front, _before_r(last, base), ending], blend_ms=90)
    return made


def _part(piece: _Piece, start_share: float, stop_share: float) -> _Piece:
    span = piece.stop - piece.start
    return piece._replace(
        start=piece.start + start_share * span, stop=piece.start + stop_share * span
    )


def _before_r(piece: _Piece, base: str) -> _Piece:
    _, initial, final, _, _ = split_syllable(base + "1")
    if final.endswith(("ai", "ei", "n")) or final in ("i", "ii", "iii", "v"):
        kind = "dropped coda"
    else:
        kind = "kept coda" if final.endswith(("ao", "u")) else "open"
    lead_in = (initial in _VOICED_INITIALS) + (len(final) > 1 and final[0] in "iuv")
    return _part(piece, 0, _R_ONSET[kind] + 0.08 * lead_in)


def _vowel_start(grains: Grains, name: str, skip_ms: float) -> float:
    """Where the vowel is under way: past a voiced initial's release, and `skip_ms` more."""
    centres, initial = grains.centres, split_syllable(name).initial
    release = centres[0]
    if initial in _VOICED_INITIALS and len(centres) > 8:
        upper_db = grains.bands_db[:, 1:].mean(axis=1)
        early = centres[3:] < centres[0] + min(140 * _MS, 0.45 * (centres[-1] - centres[0]))
        release = centres[2 + np.argmax(np.where(early, upper_db[3:] - upper_db[:-3], -99))]
    return float(min(release + skip_ms * _MS, (release + centres[-1]) / 2))


def _splice(pieces: list[_Piece], blend_ms: float = _BLEND_MS) -> Unit:
    """Respeak the pieces in turn on one level pitch, each fading into the next."""
    head = pieces[0]
    period = float(np.median(pieces[-1].grains.periods))
    has_onset = head.start <= head.grains.centres[0]
    onset = head.start if has_onset else 2 * period
    edges = onset + np.cumsum([0, *(max(piece.stop - piece.start, 2 * period) for piece in pieces)])
    marks = np.arange(onset, edges[-1] + 1, period)
    out = np.zeros(int(edges[-1] + 2 * period) + 2 * MARGIN, np.float32)

    def entered(number: int) -> Floats:
        if number in (0, len(pieces)):
            return np.full(len(marks), float(number == 0))
        return np.clip(0.5 + (marks - edges[number]) / (blend_ms * _MS), 0, 1)

    for number, piece in enumerate(pieces):
        weights = entered(number) - entered(number + 1)
        times = marks[weights > 0]
        centres = piece.grains.centres
        nearest = np.rint(
            np.interp(times - edges[number] + piece.start, centres, np.arange(len(centres)))
        ).astype(int)
        half_widths, gains = grain_shape(piece.grains.periods[nearest], np.full(len(times), period))
        add_grains(
            out,
            np.pad(piece.unit.samples, MARGIN),
            centres=centres[nearest] + MARGIN,
            half_widths=half_widths,
            times=times + MARGIN,
            gains=gains * weights[weights > 0],
        )
    out = out[MARGIN:-MARGIN]
    if has_onset:
        consonant = head.unit.samples[: int(onset)].copy()
        overlap = min(len(consonant), int(min(head.grains.periods[0], period)))
        consonant[len(consonant) - overlap :] *= fade_in(overlap)[::-1] ** 2
        out[: len(consonant)] += consonant
    return Unit(out, marks)
