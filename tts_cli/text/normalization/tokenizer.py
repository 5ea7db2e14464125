"""Tokenization of a sentence into runs of Chinese characters, punctuation and normalized text."""

from tts_cli.language.hanzi import is_chinese
from tts_cli.text.directions import BREAK
from tts_cli.text.tokens import Break, Characters, Separator, TextSpan, Transcribed
from tts_cli.text.utterance import Boundary

PUNCTUATION = {
    mark: boundary
    for marks, boundary in {
        "“”‘’「」『』《》〈〉\"'": Boundary.WORD,
        "、": Boundary.LIST,
        "，（）【】〔〕〖〗": Boundary.COMMA,
        "：；。！？…": Boundary.COLON,
    }.items()
    for mark in marks
}


def is_plain(text: str) -> bool:
    """Return whether the text has only Chinese characters and the commonest punctuation."""
    others = set(text).difference(PUNCTUATION)
    return not others or (is_chinese(min(others)) and max(others) <= "鿿")


def normalize(text: str, given: list[Transcribed]) -> list[TextSpan]:
    """Return the pieces of a sentence, including the words whose readings are `given`."""
    pieces: list[TextSpan] = []
    start = 0
    for word in given:
        pieces += [*_pieces(text, start, word.start), word]
        start = word.end
    return pieces + _pieces(text, start, len(text))


def _pieces(text: str, start: int, end: int) -> list[TextSpan]:
    pieces: list[TextSpan] = []
    while start < end:
        # A pattern would be no faster here, and a range of this size takes 2 ms to compile.
        stop = start
        while stop < end and ("一" <= text[stop] <= "鿿" or is_chinese(text[stop])):
            stop += 1
        if stop > start:
            pieces.append(Characters(text[start:stop], start, stop))
            start = stop
        elif text[start] in PUNCTUATION and not text.startswith(("（0", "（+"), start):
            pieces.append(Separator(text[start], start, start + 1, PUNCTUATION[text[start]]))
            start += 1
        elif text[start] == BREAK:
            pieces.append(Break("", start, start + 1))
            start += 1
        else:
            from tts_cli.text.normalization.readers import read_special

            special, start = read_special(text, start, end)
            pieces += special
    return pieces
