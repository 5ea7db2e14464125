"""The AISHELL-1 sentences (Beijing Shell Shell Technology, Apache-2.0), from a folder of them."""

import re
from pathlib import Path
from typing import NamedTuple

_FIRST_NEWS_NUMBER = 121  # before it come commands, names and digit strings


class Sentence(NamedTuple):
    path: Path
    speaker: str
    text: str


def news_sentences(folder: Path) -> list[Sentence]:
    """Those written in Chinese characters alone."""
    lines = (folder / "transcripts.tsv").read_text(encoding="utf-8").splitlines()
    return [
        Sentence(folder / f"{name}.ogg", name[6:11], text)
        for name, text in (line.split("\t") for line in lines)
        if int(name[-4:]) >= _FIRST_NEWS_NUMBER and re.fullmatch(r"[一-鿿]{5,}", text)
    ]


def is_held_out(number: int) -> bool:
    """Every fifth sentence takes no part in fitting or tuning."""
    return number % 5 == 0
