"""Repair of a faint l, with the l of a donor unit.

At the start of a recording, an l may be a mere flick of the tongue. After a vowel, the sign of it
is that the upper formants fade and come back at once; without that, liao is heard as yao.
"""

from collections.abc import Mapping

import numpy as np

from tts_cli.language.phonetics import opening_distance
from tts_cli.language.pinyin import split_syllable
from tts_cli.voices import SAMPLE_RATE_HZ
from tts_cli.voices.concatenative.bank.grains import Grains
from tts_cli.voices.concatenative.bank.splicing import Excerpt, splice, whole_excerpts
from tts_cli.voices.concatenative.bank.unit import Unit

_FAINT_DB = 6.0
_CLEAR_DB = 10.0
_SHORTEST = 0.03 * SAMPLE_RATE_HZ
_VOWEL = SAMPLE_RATE_HZ // 25
_BLEND_MS = 10


def repair_laterals(units: Mapping[str, Unit], grains: Mapping[str, Grains]) -> dict[str, Unit]:
    """Return new forms of the units whose l is faint, with the nearest clear l spliced on."""
    pieces = whole_excerpts(units, grains)
    dips_db = {name: _dip_db(pieces[name]) for name in units if split_syllable(name).initial == "l"}
    donors = [name for name in dips_db if dips_db[name] > _CLEAR_DB]
    made = {}
    for name, dip_db in dips_db.items():
        if dip_db < _FAINT_DB and donors:
            target = split_syllable(name)
            donor = min(donors, key=lambda n: opening_distance(target, n) + grains[n].penalty)
            made[name] = splice([pieces[donor].head(0), pieces[name].part(0.06, 1)], _BLEND_MS)
    return made


def _dip_db(piece: Excerpt) -> float:
    first, release = int(piece.start), int(piece.head(0).stop)
    if release - first < _SHORTEST:
        return 0.0
    treble = np.diff(piece.unit.samples[first : release + _VOWEL], 2) + 1e-9
    closed, opened = np.split(treble**2, [release - first])
    return float(10 * np.log10(opened.mean() / closed.mean()))
