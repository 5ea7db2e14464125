"""Known column headings, and the role that each names."""

import re
from collections.abc import Sequence

from tts_cli.documents.delimited import NAME_HEADINGS, TEXT_HEADINGS, fold_text

# In each, the earlier is preferred.
HEADINGS = {
    "text": TEXT_HEADINGS,
    "name": (*NAME_HEADINGS, "key", "文件", "文件名称"),
    "chinese": (
        "hanzi", "simplified", "简体", "简体字", "汉字", "漢字", "chinese", "mandarin", "zh",
        "中文", "汉语", "漢語", "词语", "詞語", "单词", "單詞", "生词", "生詞", "词汇", "詞彙",
        "词", "word", "words", "vocabulary", "character", "characters", "traditional", "繁体",
        "繁體",
    ),
    "pinyin": ("pinyin", "reading", "pronunciation", "拼音", "读音", "讀音", "注音"),
    "voice": ("voice", "声音", "聲音", "音色", "发音人"),
    "rate": ("rate", "语速", "語速"),
    "pitch": ("pitch", "音高"),
    "style": ("style", "风格", "風格"),
    "emotion": ("emotion", "情感", "情绪", "情緒"),
    "english": ("english", "英文", "英语", "英語"),
    "meaning": ("meaning", "definition", "释义", "釋義", "意思"),
    "translation": ("translation", "翻译", "翻譯"),
    "example": ("example", "例句"),
    "notes": ("notes", "备注", "備註"),
    "front": ("front", "question", "正面", "问题", "問題"),
    "back": ("back", "answer", "背面", "答案"),
    "number": ("序号", "序號"),
    "word class": ("词性", "詞性"),
}  # fmt: skip
OPTIONS = ("voice", "rate", "pitch", "style", "emotion")
_ROLES = {heading: role for role, headings in HEADINGS.items() for heading in headings}
_LONGEST_HEADING = 40
_LONGEST_COMPOUND = {True: 20, False: 6}  # by whether it is ASCII


def heading_role(heading: str, *, is_loose: bool = False) -> str | None:
    """Return the key of HEADINGS that the heading matches, if any."""
    return next((_ROLES[each] for each in _variants(heading, is_loose) if each in _ROLES), None)


def find_column(
    headings: Sequence[str], wanted: Sequence[str], *, is_loose: bool = False
) -> int | None:
    """Return the first column with a wanted heading; whole matches come before partial ones."""
    wholes = [[_fold_heading(each)] for each in headings]
    for names in (wholes, [_variants(each, is_loose) for each in headings]):
        for name in map(_fold_heading, wanted):
            for column, own in enumerate(names):
                if name in own:
                    return column
    return None


def _variants(heading: str, is_loose: bool) -> list[str]:
    """Return the heading and its parts ("汉字 Hanzi"); if loose, also its ends ("Prompt ID")."""
    whole = _fold_heading(heading)
    if len(whole) > _LONGEST_HEADING or re.search(r"[。!?,;]", whole):
        return [whole]
    parts = re.findall(r"[a-z0-9]+(?: [a-z0-9]+)*|[㐀-鿿]+", whole)
    ends = [
        part[start:]
        for part in parts
        if is_loose and len(part) <= _LONGEST_COMPOUND[part.isascii()]
        for start in range(1, len(part) - 1)
        if not part.isascii() or part[start - 1] == " "
    ]
    return [whole, *parts, *ends]


def _fold_heading(heading: str) -> str:
    return " ".join(fold_text(heading).replace("_", " ").split())
