"""Pronunciation variants of a word: polyphones, neutral tones, erhua and tone sandhi."""

from collections.abc import Iterator
from itertools import pairwise

from tts_cli.analysis.transcripts import parse_transcript
from tts_cli.language.lexicon import lexicon
from tts_cli.language.pinyin import parse_syllable, split_syllable
from tts_cli.text.frontend import ReadingOptions
from tts_cli.text.pronunciation.polyphones import is_polyphone
from tts_cli.voices.concatenative.file_names import WordName

Reading = tuple[str, ...]  # spoken syllables

# The evidence, in nats, that it takes to overrule the front end's reading.
_LONE_POLYPHONE_COST = 1.5
_POLYPHONE_COST = 8.0
_NEUTRAL_COST = 4.0
_ERHUA_COST = 5.0
_MOST_READINGS = 4  # of a character; the rest are archaic
_CHANGED_TONES = {"yi1": ("yi2", "yi4"), "bu4": ("bu2",)}


def possible_readings(word: WordName) -> dict[Reading, float]:
    """Return each variant with its prior cost in nats, the likeliest first."""
    found: dict[Reading, float] = {}
    candidates = (
        _pinyin_variants(word.pinyin) if word.pinyin else _character_variants(word.characters)
    )
    for reading, cost in candidates:
        found.setdefault(_with_sandhi(reading), cost)
        if word.pinyin:
            found.setdefault(reading, cost + _LONE_POLYPHONE_COST)
    return found


def _pinyin_variants(pinyin: Reading) -> Iterator[tuple[Reading, float]]:
    """Yield the pinyin as written, and with the sandhi of 一 and 不, which people omit."""
    yield pinyin, 0.0
    for place, syllable in enumerate(pinyin[:-1]):
        for other in _CHANGED_TONES.get(syllable, ()):
            yield _substitute(pinyin, place, other), _LONE_POLYPHONE_COST


def _character_variants(characters: str) -> Iterator[tuple[Reading, float]]:
    syllables = parse_transcript(characters, ReadingOptions()).syllables
    default = tuple(each.spoken for each in syllables)
    yield default, 0.0
    for place, syllable in enumerate(syllables):
        base, _, _, tone, erhua = split_syllable(syllable.spoken)
        character = lexicon().simplify(characters[syllable.start : syllable.end])[:1]
        listed = lexicon().readings(character)[:_MOST_READINGS] if character else []
        if erhua:
            yield _substitute(default, place, f"{base}{tone}", "er2"), _ERHUA_COST
        elif place and character == "儿":
            if joined := parse_syllable(f"{default[place - 1][:-1]}r{default[place - 1][-1]}"):
                yield (*default[: place - 1], joined, *default[place + 1 :]), _ERHUA_COST
        elif place and tone < 5:
            yield _substitute(default, place, base + "5"), _NEUTRAL_COST
        for rank, other in enumerate(listed):
            if tone == 5 and other[:-1] == base:
                yield _substitute(default, place, other), _NEUTRAL_COST + rank
            elif is_polyphone(character) and len(default) == 1:
                yield (other,), _LONE_POLYPHONE_COST + rank
            elif is_polyphone(character) and tone < 5 and not erhua:
                yield _substitute(default, place, other), _POLYPHONE_COST + rank


def _substitute(reading: Reading, place: int, *syllables: str) -> Reading:
    return (*reading[:place], *syllables, *reading[place + 1 :])


def _with_sandhi(reading: Reading) -> Reading:
    return tuple(
        one[:-1] + "2" if one[-1] == following[-1:] == "3" else one
        for one, following in pairwise((*reading, ""))
    )
