"""Parsing a recording's transcript, with any pinyin annotation, into one utterance."""

import re
from dataclasses import replace

from tts_cli.errors import TtsError
from tts_cli.language.orthography import parse_pinyin
from tts_cli.language.pinyin import parse_syllable
from tts_cli.text.frontend import ReadingOptions, read_text
from tts_cli.text.utterance import Utterance

_MOST_CHARACTERS = 3000
_ANNOTATED = re.compile(r"([㐀-鿿]+) ([a-zü]+[1-5]) ?([^\w\s]*) ?")  # as in AISHELL-3
# Corpora put these between words to show how they group; only the recording tells of pauses.
_GROUPING = re.compile(r"(?<=[㐀-鿿])(\s+(?=[㐀-鿿])|#[1-4]|%|\$$)")
_TIMED_LABELS = re.compile(r"\d+ \d+ [a-z]\S* \d+ \d+ [a-z]")


def parse_transcript(text: str, reading: ReadingOptions) -> Utterance:
    text, said = _split_pinyin(text)
    if len(text) > _MOST_CHARACTERS:
        raise TtsError(f"its text has over {_MOST_CHARACTERS} characters; give one sentence")
    if _TIMED_LABELS.match(text):
        raise TtsError("its text is a list of timed labels; give the sentence")
    parts = list(read_text([_GROUPING.sub("", text) + "\n"], reading))
    if unread := [piece for part in parts for piece in part.unread]:
        raise TtsError(f"there is no reading for {unread[0]!r} in its text")
    words = tuple(word for part in parts for word in part.words)
    if not words:
        raise TtsError("its text is empty")
    whole = replace(parts[-1], text=text, start=0, words=words)
    return _apply_pinyin(whole, said) if len(said) == len(whole.syllables) else whole


def _split_pinyin(text: str) -> tuple[str, list[str | None]]:
    """Return the text on one line, and the pinyin that followed each character or stood below."""
    first, _, below = text.strip().partition("\n")
    if re.search("[㐀-鿿]", first) and (pinyin := parse_pinyin(below)):
        return " ".join(first.split()), list(pinyin)
    text = " ".join(text.split())
    if len(text) > _MOST_CHARACTERS or _ANNOTATED.sub("", text):
        return text, []
    return _ANNOTATED.sub(r"\1\3", text), [parse_syllable(m[2]) for m in _ANNOTATED.finditer(text)]


def _apply_pinyin(utterance: Utterance, pinyin: list[str | None]) -> Utterance:
    said = iter(pinyin)
    words = (
        replace(
            word, syllables=tuple(replace(s, spoken=next(said) or s.spoken) for s in word.syllables)
        )
        for word in utterance.words
    )
    return replace(utterance, words=tuple(words))
