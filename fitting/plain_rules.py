"""Rule-based textbook prosody: the baseline for the fitted model."""

import numpy as np

from tts_cli.language.pinyin import split_syllable
from tts_cli.prosody.model import PITCH_POINTS, Targets
from tts_cli.prosody.plan import Row
from tts_cli.text.utterance import Boundary, Utterance
from tts_cli.voices.timing import initial_share

_LEVELS = {1: (5, 5), 2: (3, 5), 3: (2, 1, 1), 4: (5, 5, 3.7, 2.3, 1)}
_NEUTRAL_LEVELS_AFTER = {1: (3, 2), 2: (4, 3), 3: (3, 4), 4: (2, 1), 5: (2, 2)}
_SYLLABLE_MS = 197
_NEUTRAL_SHARE = 0.63
_FINAL_LENGTHENING = 1.5
_DECLINATION = 0.25  # of the range, over a sentence


def plain_targets(utterance: Utterance) -> Targets:
    rows, heights, before = [], [], 5
    for word in utterance.words:
        for syllable in word.syllables:
            tone = split_syllable(syllable.spoken).tone
            is_last = syllable is word.syllables[-1] and word.boundary > Boundary.PHRASE
            scale = (_NEUTRAL_SHARE if tone == 5 else 1) * (_FINAL_LENGTHENING if is_last else 1)
            rows.append(Row(syllable.spoken, _SYLLABLE_MS * scale))
            levels = _LEVELS.get(tone) or _NEUTRAL_LEVELS_AFTER[before]
            places = np.linspace(0, len(levels) - 1, PITCH_POINTS)
            heights.append((np.interp(places, range(len(levels)), levels) - 1) / 4)
            before = tone
    falling = np.linspace(_DECLINATION, 0, len(rows))[:, None]
    return Targets(
        np.array([row.duration_ms for row in rows]),
        np.array([initial_share(row) for row in rows]),
        np.zeros(len(rows)),
        np.array(heights) * (1 - _DECLINATION) + falling,
    )
