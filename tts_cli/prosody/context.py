"""What surrounds each syllable, in the terms that the fitted model is written in."""

from collections.abc import Sequence
from functools import cache

from tts_cli.language.pinyin import split_syllable
from tts_cli.text.utterance import Boundary, Utterance

EDGE = "#"  # in place of a neighbour beyond a pause

# Each feature is one trait of a syllable, or a pair of them.
FEATURES = (
    "tone", "tone, tone before", "tone, tone after", "tone two before, tone before",
    "onset, tone before", "onset, tone", "initial", "final", "syllable", "initial after",
    "coda, manner after", "coda before, manner", "juncture before, juncture after",
    "juncture after, manner after", "tone, juncture before", "tone, juncture after",
    "part of speech, juncture after", "part of speech, part of speech after", "clause length",
    "from phrase start", "from clause start", "to clause end", "fifth of clause",
)  # fmt: skip
_TRAITS_OF = [feature.split(", ") for feature in FEATURES]

_MANNERS = {
    "stop": "b d g", "aspirated": "p t k", "affricate": "z zh j", "aspirated-affricate": "c ch q",
    "fricative": "f s sh x h", "sonorant": "m n l r",
}  # fmt: skip
_MANNER_OF = {initial: manner for manner, group in _MANNERS.items() for initial in group.split()}
_JUNCTURES = {Boundary.WORD: "word", Boundary.PROSODIC_WORD: "foot", Boundary.PHRASE: "phrase"}
_FARTHEST = 9
_COUNTS = [*map(str, range(_FARTHEST)), *[str(_FARTHEST)] * 1000]

Value = str | tuple[str, ...]


def features_of(utterance: Utterance) -> list[list[Value]]:
    """For each of FEATURES, its value at each syllable. A clause runs from pause to pause."""
    columns: list[list[Value]] = [[] for _ in FEATURES]
    names: list[str] = []
    junctures: list[str] = []
    tags: list[str] = []
    last_word = utterance.words[-1]
    for word in utterance.words:
        count = len(word.syllables)
        names += [syllable.spoken for syllable in word.syllables]
        junctures += ["none"] * (count - 1)
        junctures.append("pause" if word is last_word else _JUNCTURES.get(word.boundary, "pause"))
        tags += [word.part_of_speech[:1] or "x"] * count
        if junctures[-1] == "pause":
            traits = _clause_traits(names, junctures, tags)
            for column, used in zip(columns, _TRAITS_OF, strict=True):
                first = traits[used[0]]
                column += zip(first, traits[used[1]], strict=True) if len(used) == 2 else first
            names, junctures, tags = [], [], []
    return columns


def _clause_traits(
    names: list[str], junctures: list[str], tags: list[str]
) -> dict[str, Sequence[str]]:
    tones, initials, finals, manners, onsets, codas, bases = zip(*map(_sound, names), strict=True)
    count = len(names)
    in_phrase = [0]
    for juncture in junctures[:-1]:
        in_phrase.append(0 if juncture == "phrase" else in_phrase[-1] + 1)
    return {
        "tone": tones,
        "tone before": (EDGE, *tones[:-1]),
        "tone two before": (EDGE, EDGE, *tones)[:count],
        "tone after": (*tones[1:], EDGE),
        "syllable": bases,
        "initial": initials,
        "initial after": (*initials[1:], EDGE),
        "final": finals,
        "onset": onsets,
        "coda": codas,
        "coda before": (EDGE, *codas[:-1]),
        "manner": manners,
        "manner after": (*manners[1:], EDGE),
        "juncture before": ("pause", *junctures[:-1]),
        "juncture after": junctures,
        "part of speech": tags,
        "part of speech after": (*tags[1:], EDGE),
        "clause length": [_COUNTS[count // 3]] * count,  # in threes
        "from phrase start": [_COUNTS[place] for place in in_phrase],
        "from clause start": _COUNTS[:count],
        "to clause end": _COUNTS[count - 1 :: -1],
        "fifth of clause": [_COUNTS[5 * place // count] for place in range(count)],
    }


@cache
def _sound(syllable: str) -> tuple[str, ...]:
    base, initial, final, tone, _ = split_syllable(syllable)
    manner = _MANNER_OF.get(initial, "vowel")
    onset = "voiced" if manner in ("vowel", "sonorant") else "voiceless"
    coda = "nasal" if final.endswith(("n", "ng")) else "simple" if len(set(final)) == 1 else "glide"
    return str(tone), initial or "none", final, manner, onset, coda, syllable if tone == 5 else base
