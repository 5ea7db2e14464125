"""What surrounds each syllable, in the terms that the fitted model is written in."""

from functools import cache
from typing import NamedTuple

from tts_cli.text.pinyin import split_syllable
from tts_cli.text.utterance import Boundary, Utterance

EDGE = "#"  # in place of a neighbour beyond a pause

_MANNERS = {
    "stop": "b d g", "aspirated": "p t k", "affricate": "z zh j", "aspirated-affricate": "c ch q",
    "fricative": "f s sh x h", "sonorant": "m n l r",
}  # fmt: skip
_MANNER_OF = {initial: manner for manner, group in _MANNERS.items() for initial in group.split()}
_JUNCTURES = {Boundary.WORD: "word", Boundary.PROSODIC_WORD: "foot", Boundary.PHRASE: "phrase"}
_FARTHEST = 9


class Sound(NamedTuple):
    tone: str
    initial: str
    final: str
    manner: str
    voicing: str


_NO_SOUND = Sound(EDGE, EDGE, EDGE, EDGE, EDGE)
Feature = tuple[str | int, ...]  # its name, then its values


def features_of(utterance: Utterance) -> list[tuple[Feature, ...]]:
    """The same number of features for each syllable; a clause runs from pause to pause."""
    features: list[tuple[Feature, ...]] = []
    sounds: list[Sound] = []
    junctures: list[str] = []
    tags: list[str] = []
    last_word = utterance.words[-1]
    for word in utterance.words:
        count = len(word.syllables)
        sounds += [_sound(syllable.spoken) for syllable in word.syllables]
        junctures += ["none"] * (count - 1)
        junctures.append("pause" if word is last_word else _JUNCTURES.get(word.boundary, "pause"))
        tags += [word.part_of_speech[:1]] * count
        if junctures[-1] == "pause":
            features += _clause_features(sounds, junctures, tags)
            sounds, junctures, tags = [], [], []
    return features


def _clause_features(
    sounds: list[Sound], junctures: list[str], tags: list[str]
) -> list[tuple[Feature, ...]]:
    features: list[tuple[Feature, ...]] = []
    padded = [_NO_SOUND, _NO_SOUND, *sounds, _NO_SOUND]
    before, in_phrase, count = "pause", 0, len(sounds)
    for place, (earlier, previous, sound, following, after, tag) in enumerate(
        zip(padded, padded[1:], sounds, padded[3:], junctures, tags, strict=False)
    ):
        tone = sound.tone
        features.append(
            (
                ("tone", tone),
                ("tone, tone before", tone, previous.tone),
                ("tone, tone after", tone, following.tone),
                ("two tones before", earlier.tone, previous.tone),
                ("onset, tone before", sound.voicing, previous.tone),
                ("onset, tone", sound.voicing, tone),
                ("initial", sound.initial),
                ("final", sound.final),
                ("manner after", following.manner),
                ("junctures", before, after),
                ("tone, juncture before", tone, before),
                ("tone, juncture after", tone, after),
                ("part of speech", tag),
                ("from phrase start", min(in_phrase, _FARTHEST)),
                ("from clause start", min(place, _FARTHEST)),
                ("to clause end", min(count - place - 1, _FARTHEST)),
                ("fifth of clause", 5 * place // count),
            )
        )
        before = after
        in_phrase = 0 if after == "phrase" else in_phrase + 1
    return features


@cache
def _sound(syllable: str) -> Sound:
    _, initial, final, tone, _ = split_syllable(syllable)
    manner = _MANNER_OF.get(initial, "vowel")
    voicing = "voiced" if manner in ("vowel", "sonorant") else "voiceless"
    return Sound(str(tone), initial or "none", final, manner, voicing)
