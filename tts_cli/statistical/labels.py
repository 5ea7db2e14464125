"""HTS labels in the six layers of Hao's thesis (section 3.2 and appendix B)."""

from collections.abc import Iterable, Iterator
from itertools import accumulate
from typing import NamedTuple

from tts_cli.language.pinyin import split_syllable
from tts_cli.prosody.plan import PAUSE, Plan, Row
from tts_cli.synthesis.layout import initial_share
from tts_cli.text.utterance import Boundary, Syllable, Utterance, Word
from tts_cli.voice.bank.warp import VOICED_INITIAL_SHARE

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
ABSENT = "xx"
PARTS_OF_SPEECH = "ntsfvabzrmqdpcueyohkxw"  # appendix A
INTONATIONS = {
    "statement": "d",
    "question": "q",
    "wh-question": "q",
    "command": "i",
    "exclamation": "e",
}

_TICKS_PER_MS = 10_000
_OPENING_SILENCE_MS = 5  # one HTS frame, taken from the first sound, since speech starts at once


class Label(NamedTuple):
    start: int  # in units of 100 ns
    end: int
    phone: str
    context: str


class _Span(NamedTuple):
    """A syllable, word, prosodic word or phrase: its syllables, and what is said of it."""

    first: int
    stop: int
    facts: tuple[object, ...]


class _Fields(dict[str, object]):
    def __missing__(self, key: str) -> str:
        return ABSENT

    def fill(self, letter: str, values: Iterable[object]) -> None:
        self.update((f"{letter}{number}", value) for number, value in enumerate(values, 1))


def labels_of(plans: Iterable[Plan]) -> Iterator[Label]:
    """Times are those of `say` on the same text and options."""
    elapsed_ms = 0.0
    for plan in plans:
        if plan.utterance:
            yield from _sentence_labels(plan, plan.utterance, elapsed_ms)
        elapsed_ms += plan.duration_ms


def _sentence_labels(plan: Plan, utterance: Utterance, offset_ms: float) -> Iterator[Label]:
    # Each: the phone, its length, the syllables before it, and its place in its own syllable.
    phones: list[tuple[str, float, int, tuple[int, ...]]] = []
    done = 0
    for number, row in enumerate(plan.rows):
        if row.syllable == PAUSE:
            phones.append(
                ("sil" if number in (0, len(plan.rows) - 1) else "pau", row.duration_ms, done, ())
            )
            continue
        own = _timed_phones(row)
        phones += [(name, ms, done, (i + 1, len(own) - i)) for i, (name, ms) in enumerate(own)]
        done += 1
    if offset_ms == 0 and phones[0][0] != "sil":
        name, length_ms, _, place = phones[0]
        silence_ms = min(_OPENING_SILENCE_MS, length_ms / 2)
        phones[:1] = [("sil", silence_ms, 0, ()), (name, length_ms - silence_ms, 0, place)]

    layers = _layers(utterance)
    names = [
        ABSENT,
        "sil" if offset_ms else ABSENT,
        *(phone[0] for phone in phones),
        ABSENT,
        ABSENT,
    ]
    edges = [
        round(ms * _TICKS_PER_MS)
        for ms in accumulate((each[1] for each in phones), initial=offset_ms)
    ]
    for number, (name, _, position, place) in enumerate(phones):
        fields = _context(layers, position, is_silent=not place)
        fields.fill("p", [*names[number : number + 5], *place])
        is_question = int(INTONATIONS[utterance.mood] == "q")
        fields.fill("m", [is_question, *map(len, layers)])
        yield Label(edges[number], edges[number + 1], name, TEMPLATE.format_map(fields))


def _phones(syllable: str) -> list[str]:
    _, initial, final, _, erhua = split_syllable(syllable)
    final = {"m": "en", "n": "en", "ng": "eng"}.get(final, final)
    return [*filter(None, [initial]), final, *["er"] * erhua]


def _timed_phones(row: Row) -> list[tuple[str, float]]:
    parts = split_syllable(row.syllable)
    shares = [initial_share(row) or VOICED_INITIAL_SHARE] if parts.initial else []
    rest = 1 - sum(shares)
    shares += [0.55 * rest, 0.45 * rest] if parts.erhua else [rest]
    return [
        (name, share * row.duration_ms)
        for name, share in zip(_phones(row.syllable), shares, strict=True)
    ]


def _layers(utterance: Utterance) -> list[list[_Span]]:
    """Syllables, words, prosodic words and phrases."""
    syllables = [
        _Span(i, i + 1, _syllable_facts(each)) for i, each in enumerate(utterance.syllables)
    ]
    stops = list(accumulate(len(word.syllables) for word in utterance.words))
    words = [
        _Span(stop - len(word.syllables), stop, (_part_of_speech(word), len(word.syllables)))
        for word, stop in zip(utterance.words, stops, strict=True)
    ]

    def grouped(weakest: Boundary) -> list[tuple[int, int]]:
        ends = [
            stop
            for word, stop in zip(utterance.words, stops, strict=True)
            if word.boundary >= weakest or stop == stops[-1]
        ]
        return list(zip([0, *ends], ends, strict=False))

    def count(layer: list[_Span], first: int, stop: int) -> int:
        return sum(first <= span.first < stop for span in layer)

    feet = [_Span(a, b, (b - a, count(words, a, b))) for a, b in grouped(Boundary.PROSODIC_WORD)]
    phrases = [
        _Span(
            a,
            b,
            (
                INTONATIONS[utterance.mood] if b == stops[-1] else "d",
                b - a,
                count(words, a, b),
                count(feet, a, b),
            ),
        )
        for a, b in grouped(Boundary.PHRASE)
    ]
    return [syllables, words, feet, phrases]


def _syllable_facts(syllable: Syllable) -> tuple[object, ...]:
    phones = _phones(syllable.spoken)
    first = phones[0] if split_syllable(syllable.spoken).initial else ABSENT
    return first, phones[-1], f"m{syllable.pinyin[-1]}", f"m{syllable.spoken[-1]}", len(phones)


def _part_of_speech(word: Word) -> str:
    # jieba's idioms, set phrases and abbreviations have no tag in the thesis.
    tag = (
        "x"
        if word.part_of_speech == "eng"
        else {"i": "v", "l": "v", "j": "n"}.get(word.part_of_speech[:1], word.part_of_speech[:1])
    )
    return tag if tag and tag in PARTS_OF_SPEECH else "x"


def _context(layers: list[list[_Span]], position: int, *, is_silent: bool) -> _Fields:
    """The fields of the syllable at `position`, or of a silence just before it."""
    fields = _Fields()
    holders = [next((span for span in layer if span.stop > position), None) for layer in layers]
    everything = _Span(0, len(layers[0]), ())
    for depth, (layer, letters) in enumerate(
        zip(layers, ("abc", "def", "ghi", "jkl"), strict=True)
    ):
        here = sum(span.stop <= position for span in layer)
        after = here + (not is_silent)
        fields.fill(letters[0], layer[here - 1].facts if here else ())
        fields.fill(letters[2], layer[after].facts if after < len(layer) else ())
        if is_silent:
            continue
        # A syllable is placed in every larger unit; the others only in the next.
        larger = holders[1:] if depth == 0 else [*holders, everything][depth + 1 : depth + 2]
        places: list[int] = []
        for holder in filter(None, larger):
            inside = [span for span in layer if holder.first <= span.first < holder.stop]
            forward = inside.index(layer[here])
            places += [forward + 1, len(inside) - forward]
        fields.fill(letters[1], [*layer[here].facts, *places])
    return fields
