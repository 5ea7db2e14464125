"""Full-context features as integer codes, in the six layers of Hao (2016), 3.2 and appendix B."""

import re
from collections.abc import Sequence
from functools import cache
from itertools import accumulate, pairwise
from typing import NamedTuple

import numpy as np

from tts_cli.dsp.arrays import Bools, Ints
from tts_cli.language.phonetics import FINAL_SOUNDS, phones_in
from tts_cli.language.pinyin import split_syllable
from tts_cli.text.utterance import Boundary, Utterance, Word

# As in the thesis's sample file, where each field has delimiters of its own; its table 3.4
# differs before a5 and inside J.
TEMPLATE = (
    "{p1}^{p2}-{p3}+{p4}={p5}@{p6}_{p7}"
    "/A:{a1}_{a2}-{a3}_{a4}={a5}"
    "/B:{b1}_{b2}!{b3}_{b4}#{b5}@{b6}!{b7}+{b8}@{b9}#{b10}_{b11}"
    "/C:{c1}+{c2}-{c3}={c4}#{c5}"
    "/D:{d1}-{d2}/E:{e1}&{e2}^{e3}_{e4}/F:{f1}-{f2}"
    "/G:{g1}-{g2}/H:{h1}-{h2}@{h3}+{h4}/I:{i1}-{i2}"
    "/J:{j1}&{j2}={j3}+{j4}/K:{k1}={k2}_{k3}^{k4}&{k5}_{k6}/L:{l1}^{l2}={l3}-{l4}"
    "/M:{m1}#{m2}+{m3}+{m4}!{m5}"
)
FIELDS: list[str] = re.findall(r"\{(\w+)\}", TEMPLATE)
PHONE = FIELDS.index("p3")

INITIALS = "b p m f d t n l g k h j q x zh ch sh r z c s".split()  # noqa: SIM905
CLOSED = "b p d t g k z c zh ch j q".split()  # noqa: SIM905
FINALS = [final for final in FINAL_SOUNDS if final not in ("m", "n", "ng")]
PHONES = ("sil", "pau", *INITIALS, *FINALS)
TONES = tuple(f"m{tone}" for tone in range(1, 6))
PARTS_OF_SPEECH = tuple("ntsfvabzrmqdpcueyohkxw")  # appendix A
INTONATIONS = ("d", "q", "i", "e")

# A value's code is 1 more than its place among these names, or than the number that it is.
NAMES = {
    field: names
    for fields, names in {
        "p1 p2 p3 p4 p5 a1 a2 b1 b2 c1 c2": PHONES,
        "a3 a4 b3 b4 c3 c4": TONES,
        "d1 e1 f1": PARTS_OF_SPEECH,
        "j1 k1 l1": INTONATIONS,
    }.items()
    for field in fields.split()
}
ABSENT = 0
LARGEST_CODE = 255  # of a question's value; larger counts answer no

_INTONATION_OF = {"question": "q", "wh-question": "q", "command": "i", "exclamation": "e"}
_SILENCE, _PAUSE = 1, 2


class Phones(NamedTuple):
    """A sequence of phones in context, silences included."""

    contexts: Ints  # the code of each field
    syllables: Ints  # the number of its own; for a silence, of the one that follows

    @property
    def is_silent(self) -> Bools:
        return self.contexts[:, PHONE] <= _PAUSE

    def select(self, index: Bools | list[int]) -> "Phones":
        return Phones(self.contexts[index], self.syllables[index])

    @property
    def names(self) -> list[str]:
        return [PHONES[code - 1] for code in self.contexts[:, PHONE].tolist()]


def code_of(field: str, value: str) -> int:
    return 1 + (NAMES[field].index(value) if field in NAMES else int(value))


def phones_of(utterance: Utterance, is_paused: Sequence[bool]) -> Phones:
    """Return the phones, with a silence first and after each syllable that `is_paused`."""
    syllables = utterance.syllables
    units = [(_SILENCE, ABSENT, ABSENT, 0)]
    for number, (syllable, has_pause) in enumerate(zip(syllables, is_paused, strict=True)):
        units += [(*unit, number) for unit in _units(syllable.spoken)]
        if has_pause:
            silence = _PAUSE if number + 1 < len(syllables) else _SILENCE
            units.append((silence, ABSENT, ABSENT, number + 1))
    table = np.array(units)
    codes, places = np.pad(table[:, 0], 2), table[:, 3]
    is_spoken = table[:, 0] > _PAUSE
    columns = [np.column_stack([codes[i:][: len(table)] for i in range(5)]), table[:, 1:3]]
    layers = _layers(utterance)
    for layer, own in zip(layers, _with_positions(layers), strict=True):
        here = np.searchsorted(layer.stops, places, "right")
        features = np.pad(layer.features, [(1, 2), (0, 0)])
        this = own[places.clip(max=len(own) - 1)] * is_spoken[:, None]
        columns += [features[here], this, features[here + 1 + is_spoken]]
    whole = [_INTONATION_OF.get(utterance.mood) == "q", *(len(each.stops) for each in layers)]
    columns.append(np.tile(1 + np.array(whole), (len(table), 1)))
    return Phones(np.hstack(columns).astype(np.int16), places)


class _Layer(NamedTuple):
    """One level of the prosodic hierarchy: syllables, words, prosodic words or phrases."""

    stops: Ints  # how many syllables have passed at the end of each
    features: Ints  # codes


def _layers(utterance: Utterance) -> list[_Layer]:
    words, syllables = utterance.words, utterance.syllables
    stops = list(accumulate(len(word.syllables) for word in words))
    prosodic_words, phrases = (
        [stop for word, stop in zip(words[:-1], stops, strict=False) if word.boundary >= weakest]
        + stops[-1:]
        for weakest in (Boundary.PROSODIC_WORD, Boundary.PHRASE)
    )

    def sizes(ends: list[int], *parts: list[int]) -> list[Ints]:
        """Return codes for each unit's count of syllables, and of each kind of part."""
        passed = [np.array(ends), *(np.searchsorted(each, ends, "right") for each in parts)]
        return [1 + np.diff(each, prepend=0) for each in passed]

    tags = [code_of("e1", _part_of_speech(word)) for word in words]
    tunes = ["d"] * (len(phrases) - 1) + [_INTONATION_OF.get(utterance.mood, "d")]
    intonations = [code_of("k1", tune) for tune in tunes]
    syllable_features = [_syllable_features(each.pinyin[-1], each.spoken) for each in syllables]
    return [
        _Layer(np.arange(1, len(syllables) + 1), np.array(syllable_features)),
        _Layer(np.array(stops), np.column_stack([tags, *sizes(stops)])),
        _Layer(np.array(prosodic_words), np.column_stack(sizes(prosodic_words, stops))),
        _Layer(
            np.array(phrases),
            np.column_stack([intonations, *sizes(phrases, stops, prosodic_words)]),
        ),
    ]


def _with_positions(layers: list[_Layer]) -> list[Ints]:
    """Return, by layer and syllable, the features and positions of the unit that holds it."""
    numbers = np.arange(len(layers[0].stops))
    edges = [np.append(0, layer.stops) for layer in layers] + [np.array([0, len(numbers)])]

    def places(inner: Ints, outer: Ints) -> list[Ints]:
        own, holder = (np.searchsorted(each, numbers, "right") for each in (inner, outer))
        first, stop = (np.searchsorted(inner, outer[each]) for each in (holder - 1, holder))
        return [1 + own - first, 2 + stop - own]

    found = []
    for depth, (layer, pair) in enumerate(zip(layers, pairwise(edges), strict=True)):
        # A syllable is placed in every larger unit; the others only in the next.
        holders = edges[1:-1] if depth == 0 else pair[1:]
        features = layer.features[np.searchsorted(layer.stops, numbers, "right")]
        found.append(np.column_stack([features, *(p for h in holders for p in places(pair[0], h))]))
    return found


@cache
def _units(syllable: str) -> list[tuple[int, int, int]]:
    names = phones_in(syllable)
    return [(code_of("p3", name), i + 2, len(names) - i + 1) for i, name in enumerate(names)]


@cache
def _syllable_features(dictionary_tone: str, spoken: str) -> tuple[int, ...]:
    names = phones_in(spoken)
    first = code_of("b1", names[0]) if split_syllable(spoken).initial else ABSENT
    return first, code_of("b2", names[-1]), int(dictionary_tone), int(spoken[-1]), len(names) + 1


def _part_of_speech(word: Word) -> str:
    # jieba's idioms, set phrases and abbreviations have no tag in the thesis.
    letter = "x" if word.part_of_speech == "eng" else word.part_of_speech[:1]
    tag = {"i": "v", "l": "v", "j": "n"}.get(letter, letter)
    return tag if tag in PARTS_OF_SPEECH else "x"
