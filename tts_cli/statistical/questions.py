"""The HTS question set for our full-context labels."""

import re
from collections.abc import Iterator

from tts_cli.statistical.labels import INTONATIONS, PARTS_OF_SPEECH, TEMPLATE
from tts_cli.voice.bank.phonetics import FINAL_SOUNDS

_INITIALS = "b p m f d t n l g k h j q x zh ch sh r z c s"
_FINALS = [final for final in FINAL_SOUNDS if final not in ("m", "n", "ng")]
_PHONE_CLASSES = {
    "Silence": "sil pau",
    "Initial": _INITIALS,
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
    "Final": " ".join(_FINALS),
    "Simple_Final": "a o e i u v ii iii er",
    "Apical_Final": "ii iii",
    **{
        name: " ".join(final for final in _FINALS if re.search(pattern, FINAL_SOUNDS[final]))
        for name, pattern in {
            "Starts_i": "^i", "Starts_u": "^u", "Starts_v": "^v", "Starts_Open": "^[^iuv]",
            "Has_a": "[aA]", "Has_e": "[E@]", "Has_o": "o",
            "Ends_i": ".i$", "Ends_u": ".u$", "Ends_n": "n$", "Ends_ng": "N$",
        }.items()
    },
}  # fmt: skip
_PHONES = {phone: phone for phone in ("sil", "pau", *_INITIALS.split(), *_FINALS)}
_TONES = {f"m{tone}": f"m{tone}" for tone in range(1, 6)}

# The named answers of each field that is not a number.
_CATEGORIES = {
    "p1 p2 p3 p4 p5 a1 a2 b1 b2 c1 c2": _PHONE_CLASSES | _PHONES,
    "a3 a4 b3 b4 c3 c4": _TONES,
    "d1 e1 f1": {tag: tag for tag in PARTS_OF_SPEECH}
    | {"Content": "n t s v a b z", "Function": "p c u y"},
    "j1 k1 l1": {kind: kind for kind in INTONATIONS.values()},
}
_NAMES = {"p1": "LL", "p2": "L", "p3": "C", "p4": "R", "p5": "RR"}  # as HTS tools expect them
_LARGEST_COUNTS = {
    "p6 p7 a5 b5 c5": 3,
    "m1": 1,
    "b10 b11 j2 k2 l2": 20,
    "m2 m3 m4": 40,
}
_USUAL_LARGEST_COUNT = 8
_NUMBER = r"(\d+)"


def question_lines() -> Iterator[str]:
    """Yes-or-no questions on every field, and then each number as a continuous feature."""
    pieces = re.split(r"\{(\w+)\}", TEMPLATE)
    continuous = []
    for before, field, after in zip(pieces[::2], pieces[1::2], pieces[2::2], strict=False):
        pattern = f"{'*' * bool(before)}{before}{{}}{after}{'*' * bool(after)}"
        answers = next(
            (each for fields, each in _CATEGORIES.items() if field in fields.split()), None
        )
        if answers is None:
            most = next(
                (n for fields, n in _LARGEST_COUNTS.items() if field in fields.split()),
                _USUAL_LARGEST_COUNT,
            )
            answers = {f"Is_{n}": str(n) for n in range(1, most + 1)}
            answers |= {f"At_Most_{n}": " ".join(map(str, range(1, n + 1))) for n in range(2, most)}
            continuous.append(f'CQS "{field}" {{{pattern.format(_NUMBER)}}}')
        for name, values in answers.items():
            patterns = ",".join(map(pattern.format, values.split()))
            yield f'QS "{_NAMES.get(field, field)}-{name}" {{{patterns}}}'
    yield from continuous
