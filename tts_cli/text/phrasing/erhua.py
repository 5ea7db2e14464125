"""Erhua: merges the suffix 儿 into the syllable before it, but not the 儿 that means "child"."""

from tts_cli.language.tables import word_list, word_set
from tts_cli.text.tokens import Token
from tts_cli.text.utterance import Boundary


def mark_erhua(tokens: list[Token]) -> list[Token]:
    """Return the tokens with each suffix 儿 as a neutral syllable of its host word."""
    marked: list[Token] = []
    for token in tokens:
        if "儿" in token.text:
            if token.text == "儿" and marked and not token.given and _takes_suffix(marked[-1]):
                token = _joined(marked.pop(), token)
            is_name = _is_name(marked[-1] if marked else None, token, tokens)
            for place in range(1, len(token.text)):
                if token.text[place] == "儿" and place not in token.given:
                    is_suffix = _is_suffix(token, place) and not is_name
                    token.pinyin[place] = "er5" if is_suffix else "er2"
        marked.append(token)
    return marked


def fold_erhua(token: Token) -> None:
    """Merge each marked 儿 with its host. Call it last: it ends one character per syllable."""
    for place in range(len(token.text) - 1, 0, -1):
        if token.text[place] == "儿" and token.pinyin[place] == "er5":
            host = token.pinyin[place - 1]
            if host[-2] == "r" or not any(vowel in host for vowel in "aeiouv"):
                continue
            for syllables in (token.pinyin, token.spoken):
                host = syllables[place - 1]
                syllables[place - 1 : place + 1] = [f"{host[:-1]}r{host[-1]}"]
            span = token.spans[place - 1][0], token.spans[place][1]
            token.spans[place - 1 : place + 1] = [span]


def _takes_suffix(host: Token) -> bool:
    is_open = host.boundary == Boundary.WORD and not host.trailing and host.tag != "eng"
    return is_open and host.text[-1] not in word_set("never before suffix er")


def _is_name(previous: Token | None, token: Token, sentence: list[Token]) -> bool:
    """Return whether the token is a name: 宝儿, 林翠儿 and 杏儿是我表妹, but not 水珠儿."""
    stem = token.text.removesuffix("儿") or "儿"
    family, own = stem[:-1], stem[-1]
    if own in word_set("name before er"):
        return family in ("", "小", "阿", "安", *word_list("surname"))
    if token.text != own + "儿" or own in word_set("never a name"):
        return False
    if previous and previous.boundary < Boundary.COMMA:
        return previous.text.endswith(("叫", "叫做", "小名"))
    text = "".join([each.text for each in sentence])
    return any(cue in text for cue in word_list("name cue"))


def _is_suffix(token: Token, place: int) -> bool:
    text = token.text
    if text.endswith(word_list("full er"), 0, place + 1):
        return text.endswith(word_list("suffix er"), 0, place + 1)
    is_idiom_or_name = token.tag in ("i", "nrt") and token.pinyin[place] != "er5"
    return not is_idiom_or_name and not text.startswith(word_list("starts with er"), place)


def _joined(host: Token, suffix: Token) -> Token:
    host.text += suffix.text
    host.written += suffix.written
    host.pinyin += suffix.pinyin
    host.spans += suffix.spans
    host.trailing, host.boundary, host.pause_ms = suffix.trailing, suffix.boundary, suffix.pause_ms
    return host
