"""Utterance building: applies prosodic phrasing and sandhi to the words of a sentence."""

from collections.abc import Iterator
from itertools import accumulate

from tts_cli.text.directions import Markup
from tts_cli.text.phrasing.boundaries import mark_boundaries
from tts_cli.text.phrasing.erhua import fold_erhua, mark_erhua
from tts_cli.text.phrasing.mood import find_mood
from tts_cli.text.phrasing.sandhi import apply_sandhi
from tts_cli.text.pronunciation.words import Words
from tts_cli.text.tokens import Token
from tts_cli.text.utterance import Boundary, Syllable, Utterance, Word

MAX_SYLLABLES = 120


def build_utterances(
    words: Words, markup: Markup, source: str, offset: int, ending: Boundary, *, old_sandhi: bool
) -> Iterator[Utterance]:
    """Yield the utterances of the sentence `source`, which stands at `offset` in the input."""
    tokens = mark_erhua(words.tokens)
    if tokens:
        tokens[-1].boundary = ending
        mark_boundaries(tokens)
        markup.apply_words(tokens)
        apply_sandhi(tokens, old_sandhi=old_sandhi)
    for token in tokens:
        if "儿" in token.text:
            fold_erhua(token)
    parts = _split_run_on(markup.apply_deliveries(tokens))
    starts = [offset, *(part[0].spans[0][0] for part in parts[1:]), offset + len(source)]
    for index, part in enumerate(parts):
        is_first, is_last = index == 0, index == len(parts) - 1
        text = source[starts[index] - offset : starts[index + 1] - offset]
        normalized = "".join([token.written + token.trailing for token in part])
        yield Utterance(
            text=text.strip(),
            start=starts[index] + len(text) - len(text.lstrip()),
            normalized=(words.leading * is_first + normalized),
            words=tuple(map(_build_word, part)),
            mood=find_mood(part) if part and is_last else "statement",
            unread=tuple(words.unread) if is_first else (),
            leading_pause_ms=words.leading_pause_ms if is_first else 0.0,
            is_ssml=markup.is_ssml,
            is_heading=markup.is_heading and is_last,
        )


def _split_run_on(tokens: list[Token]) -> list[list[Token]]:
    """Return parts of at most MAX_SYLLABLES, cut at the strongest boundaries."""
    parts: list[list[Token]] = []
    while True:
        ends = list(accumulate([len(token.text) for token in tokens[: MAX_SYLLABLES + 1]]))
        if len(tokens) < 2 or ends[-1] <= MAX_SYLLABLES:
            return [*parts, tokens]
        places = [index for index, end in enumerate(ends) if end <= MAX_SYLLABLES] or [0]
        cut = 1 + max(places[len(places) // 4 :], key=lambda i: (tokens[i].boundary, i))
        parts.append(tokens[:cut])
        tokens = tokens[cut:]


def _build_word(token: Token) -> Word:
    pinyin, spoken, bare = token.pinyin, token.spoken, token.bare
    syllables = [
        Syllable(pinyin[place], spoken[place], start, end, place in bare)
        for place, (start, end) in enumerate(token.spans)
    ]
    return Word(
        token.written,
        token.tag,
        tuple(syllables),
        token.boundary,
        token.delivery,
        token.pause_ms,
        token.trailing,
    )
