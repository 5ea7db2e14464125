"""Which column of a table holds what: as the user says, by its heading, or by its cells."""

import re
import unicodedata
from collections.abc import Callable
from typing import NamedTuple

from tts_cli.documents.delimited import (
    HEADER_SEARCH_ROWS,
    NAME_HEADINGS,
    TEXT_HEADINGS,
    Rows,
    Table,
    column_named,
)
from tts_cli.errors import TtsError
from tts_cli.language.orthography import parse_pinyin

_CHINESE_HEADINGS = (
    "hanzi", "simplified", "chinese", "mandarin", "汉字", "漢字", "简体", "简体字", "中文", "汉语",
    "漢語", "词语", "詞語", "单词", "單詞", "生词", "生詞", "词汇", "詞彙", "词", "word",
    "character", "characters", "traditional", "繁体", "繁體",
)  # fmt: skip
_PINYIN_HEADINGS = ("pinyin", "reading", "pronunciation", "拼音", "读音", "讀音", "注音")
OPTION_HEADINGS = {
    "voice": ("voice", "声音", "聲音", "音色", "发音人"),
    "rate": ("rate", "语速", "語速"),
    "pitch": ("pitch", "音高"),
    "style": ("style", "风格", "風格"),
    "emotion": ("emotion", "情感", "情绪", "情緒"),
}
_OTHER_HEADINGS = (
    "english", "meaning", "definition", "translation", "example", "notes", "front", "back", "英文",
    "英语", "英語", "释义", "釋義", "意思", "翻译", "翻譯", "例句", "备注", "備註", "序号", "词性",
)  # fmt: skip
_SPOKEN_HEADINGS = (*TEXT_HEADINGS, *_CHINESE_HEADINGS)
_KNOWN_HEADINGS = frozenset(
    (*_SPOKEN_HEADINGS, *NAME_HEADINGS, *_PINYIN_HEADINGS, *_OTHER_HEADINGS)
).union(*OPTION_HEADINGS.values())
_SAMPLE_ROWS = 200
_LONGEST_CHINESE_NAME = 4


class Choice(NamedTuple):
    """Each is a heading, or a number from 1."""

    text: str | None = None
    name: str | None = None


class Columns(NamedTuple):
    headings: list[str]
    rows: Rows  # under them
    text: int
    name: int | None
    pinyin: int | None
    options: dict[str, int]
    is_plain: bool  # its text is in the column `text`, or in the only one


def columns_of(table: Table, source: str, choice: Choice, note: Callable[[str], None]) -> Columns:
    headings, rows = table.headings, table.rows
    if headings is None:
        place = _header_place(rows, choice)
        headings, rows = (rows[place][1] if place >= 0 else []), rows[place + 1 :]
    width = max([len(headings), 1, *(len(cells) for _, cells in rows)])
    cells = [[own[i] for _, own in rows[:_SAMPLE_ROWS] if own[i:] and own[i]] for i in range(width)]
    text, name = (_chosen(each, headings, width, source) for each in choice)
    if name is None and (name := column_named(headings, NAME_HEADINGS)) == text:
        name = None
    listed = column_named(headings, TEXT_HEADINGS)
    is_plain = (listed is not None and text in (None, listed)) or sum(map(bool, cells)) <= 1
    if text is None and (text := listed) is None:
        may_have_names = name is None and not table.anki_notes and not _is_known(headings)
        if may_have_names and _are_names_and_texts(rows, cells, table.may_split_sentences):
            name, text = 0, 1
            is_evident = not any(map(has_chinese, cells[name]))
        else:
            text, is_evident = _chinese_column(headings, cells, name, source), is_plain
        if not is_evident:
            named = f", named by {_label(headings, name)}" if name is not None else ""
            note(
                f"{source}: speaking {_label(headings, text)}{named}; --text-column chooses another"
            )
    pinyin = column_named(headings, _PINYIN_HEADINGS)
    if pinyin is None:
        others = (i for i in range(width) if i not in (text, name))
        pinyin = next((i for i in others if _mostly(is_pinyin, cells[i])), None)
    found = {option: column_named(headings, known) for option, known in OPTION_HEADINGS.items()}
    options = {option: i for option, i in found.items() if i is not None and i != text}
    return Columns(
        headings, rows, text, name, None if pinyin == text else pinyin, options, is_plain
    )


def has_chinese(cell: str) -> bool:
    return bool(re.search("[〇㐀-鿿]", cell))


def is_pinyin(cell: str) -> bool:
    return bool(parse_pinyin(re.sub(r"[^\w'’:\u0300-\u036f]+|:(?<![uU]:)", " ", cell)))


def _header_place(rows: Rows, choice: Choice) -> int:
    """Or -1. A sheet may have a title above its header."""
    asked = {_folded(each) for each in choice if each and not each.isdecimal()}
    for place, (_, cells) in enumerate(rows[:HEADER_SEARCH_ROWS]):
        own = {_folded(cell) for cell in cells if cell}
        is_named = not own.isdisjoint(NAME_HEADINGS) and not own.isdisjoint(TEXT_HEADINGS)
        if (
            is_named
            or (asked and asked <= own)
            or (not place and not own.isdisjoint(TEXT_HEADINGS))
        ):
            return place
        is_under_titles = all(sum(map(bool, above)) == 1 < len(own) for _, above in rows[:place])
        if is_under_titles and _is_header(cells, rows[place + 1 : place + 21]):
            return place
    return -1


def _is_header(cells: list[str], below: Rows) -> bool:
    own = [_folded(cell) for cell in cells if cell]
    known = [each for each in own if each in _KNOWN_HEADINGS]
    if any(map(is_pinyin, own)):  # the card 汉字, hànzì, "character"
        return False
    if len(known) > 1 or not {*known}.isdisjoint(_SPOKEN_HEADINGS):
        return len(own) > 1 or known[0].isascii()
    has_cards_below = _mostly(has_chinese, ["".join(each) for _, each in below])
    is_wordy = (
        len(own) > 1 and own[0].isascii() and not re.search(r"[^\0-\x7f]|\d", "".join(own[1:]))
    )
    return has_cards_below and is_wordy


def _chosen(asked: str | None, headings: list[str], width: int, source: str) -> int | None:
    if asked is None:
        return None
    if asked.isdecimal() and 1 <= int(asked) <= width:
        return int(asked) - 1
    if (found := column_named(headings, [_folded(asked)])) is not None:
        return found
    known = f"one of {', '.join(filter(None, headings[:12]))}, or " if headings else ""
    raise TtsError(f"{source} has no column {asked}; give {known}a number from 1 to {width}")


def _are_names_and_texts(rows: Rows, cells: list[list[str]], may_split_sentences: bool) -> bool:
    if len(cells) < 2 or any(cells[2:]) or not cells[1]:
        return False
    names, texts = cells[:2]
    if not _mostly(has_chinese, names):
        return any(re.search(r"[^\0-\x7f]|\d", each) for each in texts)
    if not _mostly(has_chinese, texts):
        return _mostly(lambda each: not re.search("[A-Za-z]", each), texts)  # 电话,10086
    # 今天天气很好,我们走吧 is one sentence.
    return not may_split_sentences or all(
        len(own) > 1
        and (
            len(own[0]) <= _LONGEST_CHINESE_NAME
            or re.search(r"\w", own[0], re.ASCII)
            or 2 * len(own[0]) <= len(own[1])
        )
        for _, own in rows[:_SAMPLE_ROWS]
    )


def _chinese_column(
    headings: list[str], cells: list[list[str]], name: int | None, source: str
) -> int:
    filled = [i for i, own in enumerate(cells) if own]
    if len(filled) <= 1:
        return filled[0] if filled else 0
    chinese = [i for i in filled if _mostly(has_chinese, cells[i])]
    chinese = [i for i in chinese if i != name] or chinese
    headed = [each if i in chinese else "" for i, each in enumerate(headings)]
    if (found := column_named(headed, _CHINESE_HEADINGS)) is not None:
        return found
    options = {column_named(headings, known) for known in OPTION_HEADINGS.values()}
    if len(chinese := [i for i in chinese if i not in options]) == 1:
        return chinese[0]
    cause = " and in ".join(_label(headings, i) for i in chinese[:4]) or "no column"
    advice = ", or save whole sentences as .txt" * (bool(chinese) and not headings)
    raise TtsError(f"{source} has Chinese in {cause}; choose one with --text-column{advice}")


def _is_known(headings: list[str]) -> bool:
    return any(_folded(each) in _KNOWN_HEADINGS for each in headings)


def _mostly(test: Callable[[str], bool], cells: list[str]) -> bool:
    return 2 * sum(map(test, cells)) > len(cells)


def _label(headings: list[str], column: int) -> str:
    heading = headings[column] if column < len(headings) else ""
    return f"column {column + 1}" + f" ({heading[:20]})" * bool(heading)


def _folded(heading: str) -> str:
    return unicodedata.normalize("NFKC", heading).strip().casefold()
