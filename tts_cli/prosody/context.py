"""Contextual factors of each syllable: the inputs of the additive prosody models."""

from collections import defaultdict
from collections.abc import Sequence
from functools import cache

from tts_cli.language.pinyin import split_syllable
from tts_cli.text.utterance import Boundary, Utterance

EDGE = "#"  # in place of a neighbour beyond a pause

_MANNERS = {
    "stop": "b d g", "aspirated": "p t k", "affricate": "z zh j", "aspirated-affricate": "c ch q",
    "fricative": "f s sh x h", "sonorant": "m n l r",
}  # fmt: skip
_MANNER_OF = {initial: manner for manner, group in _MANNERS.items() for initial in group.split()}
_JUNCTURES = {Boundary.WORD: "word", Boundary.PROSODIC_WORD: "foot", Boundary.PHRASE: "phrase"}
_MAX_COUNT = 9
_COUNTS = [*map(str, range(_MAX_COUNT)), *[str(_MAX_COUNT)] * 1000]

Factors = dict[str, list[str]]  # for each contextual factor, its value at each syllable


def context_factors(utterance: Utterance, *, word_by_word: bool = False) -> Factors:
    """Return every syllable's factors. `word_by_word` assumes a pause at each of `word_ends`."""
    factors: Factors = defaultdict(list)
    names: list[str] = []
    junctures: list[str] = []
    tags: list[str] = []
    words = utterance.words
    ends = word_ends(utterance) if word_by_word else [word is words[-1] for word in words]
    for word, is_last in zip(words, ends, strict=True):
        count = len(word.syllables)
        names += [syllable.spoken for syllable in word.syllables]
        junctures += ["none"] * (count - 1)
        junctures.append("pause" if is_last else _JUNCTURES.get(word.boundary, "pause"))
        tags += [word.part_of_speech[:1] or "x"] * count
        if junctures[-1] == "pause":
            for name, values in _clause_factors(names, junctures, tags).items():
                factors[name] += values
            names, junctures, tags = [], [], []
    return factors


def word_ends(utterance: Utterance) -> list[bool]:
    """Return whether a pause may follow each word. None may precede a neutral tone."""
    return [word.syllables[0].spoken[-1] != "5" for word in utterance.words[1:]] + [True]


def _clause_factors(
    names: list[str], junctures: list[str], tags: list[str]
) -> dict[str, Sequence[str]]:
    tones, initials, finals, manners, onsets, codas, bases = zip(
        *map(_syllable_factors, names), strict=True
    )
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
        "place": ("first", *["middle"] * (count - 2), "last") if count > 1 else ("alone",),
        "clause length": [_COUNTS[count // 3]] * count,  # in threes
        "from phrase start": [_COUNTS[place] for place in in_phrase],
        "from clause start": _COUNTS[:count],
        "to clause end": _COUNTS[count - 1 :: -1],
        "fifth of clause": [_COUNTS[5 * place // count] for place in range(count)],
    }


@cache
def _syllable_factors(syllable: str) -> tuple[str, ...]:
    base, initial, final, tone, _ = split_syllable(syllable)
    manner = _MANNER_OF.get(initial, "vowel")
    onset = "voiced" if manner in ("vowel", "sonorant") else "voiceless"
    coda = "nasal" if final.endswith(("n", "ng")) else "simple" if len(set(final)) == 1 else "glide"
    return str(tone), initial or "none", final, manner, onset, coda, syllable if tone == 5 else base
