"""Timing of English consonants with no vowel: short, and voiceless unless they are sonorants."""

from collections.abc import Sequence

from tts_cli.language.pinyin import SONORANT_INITIALS, split_syllable
from tts_cli.prosody.model import Targets
from tts_cli.text.utterance import Syllable

_LENGTHS_MS = {"s": 105, "sh": 115, "f": 85, "ch": 115, "c": 115, "zh": 85}
_LENGTHS_MS |= {"b": 65, "d": 65, "g": 70}
_STOP_MS, _VOICED_MS = 90, 85


def shorten_bare_consonants(targets: Targets, syllables: Sequence[Syllable]) -> Targets:
    durations_ms, shares = targets.durations_ms.copy(), targets.initial_shares.copy()
    gains_db = targets.gains_db.copy()
    for number, syllable in enumerate(syllables):
        if not syllable.is_bare:
            continue
        if (initial := split_syllable(syllable.spoken).initial) in SONORANT_INITIALS:
            durations_ms[number] = _VOICED_MS
        else:
            durations_ms[number], shares[number] = _LENGTHS_MS.get(initial, _STOP_MS), 1
            gains_db[number] = 0
    return targets._replace(durations_ms=durations_ms, initial_shares=shares, gains_db=gains_db)
