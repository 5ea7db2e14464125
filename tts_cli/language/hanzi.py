"""Tests for Chinese characters, by Unicode range."""


def is_chinese(character: str) -> bool:
    return (
        "㐀" <= character <= "鿿" or character == "〇" or "\U00020000" <= character < "\U00032400"
    )


def has_chinese(text: str) -> bool:
    return any(map(is_chinese, text))
