"""Target costs of phonetic context: a unit's tone and neighbours against those that are wanted.

Each table is indexed by the recorded class and then by the wanted one.
"""

from collections.abc import Sequence

import numpy as np

from tts_cli.dsp.arrays import Bools, Floats, Ints
from tts_cli.voices.concatenative.contexts import ENDINGS, OPENINGS, PAUSE_CLASSES, classes_of

_OTHER_TONE = 0.5
_NEUTRAL_FOR_FULL = 1.5  # its vowel is reduced
_FULL_FOR_NEUTRAL = 0.5
_PAUSE_FOR_SOUND = 0.3  # it has no transition
_SOUND_FOR_PAUSE = 0.6  # it has one that leads nowhere
_OTHER_MANNER = 0.15
_OTHER_PLACE = 0.4
_VOICED_SHARE = 2.0  # of the cost of what follows, if the cut went through the voice
_VOICELESS_SHARE = 0.25  # of the cost of what stands before, which hardly reaches past a hiss
_NASAL_SHARE = 1.5  # of the cost of what follows, to whose place a nasal coda assimilates
_SAME_NEIGHBOUR = 0.1
_WHOLE_WORD = 3.0

_OPENING_PLACES = "-llaaarrpvpld"  # lips, alveolar ridge, retroflex, palate, velum, down
_ENDING_PLACES = "-ddpplaav"
_IS_VOICED = np.array([group.startswith(tuple("mnlriua")) for group in OPENINGS])
_IS_NASAL = np.array([group in ("n", "N") for group in ENDINGS])


def _neighbour_costs(places: str) -> Floats:
    kinds = np.array(list(places))
    costs = np.where(kinds[:, None] == kinds, _OTHER_MANNER, _OTHER_PLACE)
    costs[0], costs[:, 0] = _PAUSE_FOR_SOUND, _SOUND_FOR_PAUSE
    return costs * (1 - np.eye(len(places)))


def _tone_costs() -> Floats:
    costs = np.full((6, 6), _OTHER_TONE)
    costs[5], costs[:, 5] = _NEUTRAL_FOR_FULL, _FULL_FOR_NEUTRAL
    return costs * (1 - np.eye(6))


_TONES, _BEFORE, _AFTER = _tone_costs(), *map(_neighbour_costs, (_ENDING_PLACES, _OPENING_PLACES))


def context_costs(names: Sequence[str], follows: Bools, owners: Ints, recorded: Ints) -> Floats:
    """Return each candidate's cost, given its syllable (`owners`) and its `recorded` context."""
    sounds = np.array([*map(classes_of, names), PAUSE_CLASSES])
    numbers = np.arange(len(names))
    own = sounds[owners].T
    before = sounds[np.where(follows, numbers - 1, -1)[owners]].T
    after = sounds[np.where(np.append(follows[1:], False), numbers + 1, -1)[owners]].T
    tones, endings, openings, earlier, later = recorded.T
    return (
        _TONES[tones, own[1]]
        + _BEFORE[endings, before[3]] * np.where(_IS_VOICED[own[2]], 1, _VOICELESS_SHARE)
        + _AFTER[openings, after[2]]
        * np.where(_IS_NASAL[own[3]], _NASAL_SHARE, 1)
        * np.where(_IS_VOICED[openings], _VOICED_SHARE, 1)
        - _SAME_NEIGHBOUR * ((earlier == before[0]) * 1 + (later == after[0]))
        - _WHOLE_WORD * ((earlier == before[0]) & (later == after[0]) & (tones == own[1]))
    )
