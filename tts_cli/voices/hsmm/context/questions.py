"""The question set for decision-tree clustering, and its HTS text form."""

import re
from collections.abc import Iterator, Sequence
from functools import cache
from typing import NamedTuple

import numpy as np

from tts_cli.language.phonetics import FINAL_SOUNDS
from tts_cli.voices.hsmm.context.fields import (
    CLOSED,
    FIELDS,
    FINALS,
    INITIALS,
    LARGEST_CODE,
    NAMES,
    PARTS_OF_SPEECH,
    PHONES,
    TEMPLATE,
    code_of,
)

_PHONE_CLASSES = {
    "Silence": "sil pau",
    "Initial": " ".join(INITIALS),
    "Stop": "b p d t g k",
    "Affricate": "z c zh ch j q",
    "Fricative": "f s sh x h",
    "Aspirated": "p t k c ch q",
    "Unaspirated": "b d g z zh j",
    "Nasal": "m n",
    "Voiced_Initial": "m n l r",
    "Labial": "b p m f",
    "Alveolar": "d t n l",
    "Dental": "z c s",
    "Retroflex": "zh ch sh r",
    "Palatal": "j q x",
    "Velar": "g k h",
    "Sibilant": "z c s zh ch sh j q x",
    "Closed": " ".join(CLOSED),
    "Voiceless": "b p f d t g k h j q x zh ch sh z c s",
    "Final": " ".join(FINALS),
    "Simple_Final": "a o e i u v ii iii er",
    "Apical_Final": "ii iii",
    **{
        name: " ".join(final for final in FINALS if re.search(pattern, FINAL_SOUNDS[final]))
        for name, pattern in {
            "Starts_i": "^i", "Starts_u": "^u", "Starts_v": "^v", "Starts_Open": "^[^iuv]",
            "Has_a": "[aA]", "Has_e": "[E@]", "Has_o": "o",
            "Ends_i": ".i$", "Ends_u": ".u$", "Ends_n": "n$", "Ends_ng": "N$",
            "Starts_a": "^[aA]", "Starts_Front": "^[iv]", "Starts_Rounded": "^[uvo]",
            "Ends_Nasal": "[nN]$", "Ends_Front": "[ivE]$", "Ends_Rounded": "[uvo]$",
            "Ends_Open": "[a@]$",
        }.items()
    },
}  # fmt: skip
_CLASSES = {
    PHONES: _PHONE_CLASSES,
    PARTS_OF_SPEECH: {"Content": "n t s v a b z", "Function": "p c u y"},
}
SILENCE_QUESTION = "C-Silence"
_HTS_NAMES = {"p1": "LL", "p2": "L", "p3": "C", "p4": "R", "p5": "RR"}
_LARGEST_COUNTS = {"p6 p7 a5 b5 c5": 3, "m1": 1, "b10 b11 j2 k2 l2": 20, "m2 m3 m4": 40}
_USUAL_LARGEST_COUNT = 8
_NUMBER = r"(\d+)"


class Question(NamedTuple):
    """A test of whether a context field has one of some values."""

    name: str
    field: str
    values: tuple[str, ...]

    @property
    def patterns(self) -> list[str]:
        return [_pattern(self.field).format(value) for value in self.values]


class QuestionSet:
    """Questions as a lookup table: `q` is answered by `table[q, context[fields[q]]]`."""

    def __init__(self, questions: Sequence[Question]) -> None:
        self.questions = questions
        self.fields = np.array([FIELDS.index(each.field) for each in questions], np.intp)
        self.table = np.zeros((len(questions), LARGEST_CODE + 1), bool)
        for answers, (_, field, values) in zip(self.table, questions, strict=True):
            answers[[code_of(field, value) for value in values]] = True


@cache
def all_questions() -> QuestionSet:
    return QuestionSet(
        [
            Question(f"{_HTS_NAMES.get(field, field)}-{name}", field, tuple(values.split()))
            for field in FIELDS
            for name, values in _answers(field).items()
        ]
    )


def question_lines() -> Iterator[str]:
    """Yield a QS line for each question, then a CQS line for each numeric field."""
    for question in all_questions().questions:
        yield f'QS "{question.name}" {{{",".join(question.patterns)}}}'
    for field in FIELDS:
        if field not in NAMES:
            yield f'CQS "{field}" {{{_pattern(field).format(_NUMBER)}}}'


def _answers(field: str) -> dict[str, str]:
    if field in NAMES:
        return _CLASSES.get(NAMES[field], {}) | {name: name for name in NAMES[field]}
    most = next(
        (n for fields, n in _LARGEST_COUNTS.items() if field in fields.split()),
        _USUAL_LARGEST_COUNT,
    )
    answers = {f"Is_{n}": str(n) for n in range(1, most + 1)}
    return answers | {f"At_Most_{n}": " ".join(map(str, range(1, n + 1))) for n in range(2, most)}


@cache
def _pattern(field: str) -> str:
    """Return the field's HTS wildcard pattern, with {} for the value."""
    place = FIELDS.index(field)
    before, after = re.split(r"\{\w+\}", TEMPLATE)[place : place + 2]
    return f"{'*' * bool(before)}{before}{{}}{after}{'*' * bool(after)}"
