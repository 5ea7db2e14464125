"""Syllables without a recording, spliced from one donor unit's initial and another's final."""

from collections.abc import Mapping
from functools import cache

from tts_cli.language.phonetics import ending_distance, opening_distance
from tts_cli.language.pinyin import SYLLABLES, VOICED_INITIALS, split_syllable
from tts_cli.voices.concatenative.bank.grains import Grains
from tts_cli.voices.concatenative.bank.splicing import Excerpt, splice, whole_excerpts
from tts_cli.voices.concatenative.bank.unit import Unit

_VOWEL_LEAD_MS = 30.0  # the formant transition, which belongs to the consonant

# Where the r of erhua takes over, as a share of the final: it replaces the codas i and n.
_R_ONSET = {"open": 0.45, "dropped coda": 0.3, "kept coda": 0.6}


def assemble_missing(units: Mapping[str, Unit], grains: Mapping[str, Grains]) -> dict[str, Unit]:
    """Return a unit, named as a first tone, for each base syllable and erhua form that has none."""
    best: dict[str, str] = {}
    for name in sorted(units, key=lambda name: grains[name].penalty):
        best.setdefault(name[:-1], name)
    donors = [name for name in best.values() if not split_syllable(name).erhua] or list(units)
    whole = whole_excerpts(units, grains)

    @cache
    def pieces_of(base: str) -> list[Excerpt]:
        if base in best:
            return [whole[best[base]]]
        target = split_syllable(base + "1")
        head = min(donors, key=lambda n: opening_distance(target, n) + grains[n].penalty)
        tail = min(donors, key=lambda n: ending_distance(target, n) + grains[n].penalty)
        if target.final in ("m", "n", "ng"):
            return [whole[tail].part(0.6, 0.9)]
        if not target.initial and split_syllable(head).initial:
            return [whole[tail].tail(skip_ms=15)]
        if not target.initial and opening_distance(target, head) > 0:
            head = tail
        return [whole[head].head(_VOWEL_LEAD_MS), whole[tail].tail(_VOWEL_LEAD_MS)]

    made = {}
    for base in sorted(SYLLABLES):
        if base not in best:
            made[base + "1"] = splice(pieces_of(base))
        if base + "r" not in best and base != "er" and base + "r" not in SYLLABLES:
            *front, last = pieces_of(base)
            ending = pieces_of("er")[-1].part(0.35, 1)
            made[base + "r1"] = splice([*front, _before_r(last, base), ending], blend_ms=90)
    return made


def _before_r(piece: Excerpt, base: str) -> Excerpt:
    _, initial, final, _, _ = split_syllable(base + "1")
    if final.endswith(("ai", "ei", "n")) or final in ("i", "ii", "iii", "v"):
        kind = "dropped coda"
    else:
        kind = "kept coda" if final.endswith(("ao", "u")) else "open"
    lead_in = (initial in VOICED_INITIALS) + (len(final) > 1 and final[0] in "iuv")
    return piece.part(0, _R_ONSET[kind] + 0.08 * lead_in)
