"""Text cleaning: removes Markdown, HTML entities, invisible characters and line wraps."""

import re
from collections.abc import Callable

from tts_cli.documents.blocks import READING_MARK
from tts_cli.language.lexicon import lexicon
from tts_cli.language.pinyin import parse_syllable
from tts_cli.text.directions import Markup
from tts_cli.text.folding import INVISIBLE, fold, remove_redundant_spaces
from tts_cli.text.passage import Passage, concatenate

_MARKDOWN_CUES = frozenset("#>*`~[<_")
_MARKDOWN_OPENERS = tuple("-+=|•●○■◆▪")
_ZERO_LOOK_ALIKES = "(?<=[一二三四五六七八九])(○+|O+(?=[一二三四五六七八九年]))"  # 二○○八
_TERMINAL_CODES = r"\x1b\[[0-9;?]*[A-Za-z]"
# Scraped text has them escaped twice, or cut short.
_ENTITY = r"&(?:amp;)?((?:[A-Za-z][A-Za-z0-9]{1,9}|#[0-9]{1,7}|#[xX][0-9A-Fa-f]{1,6});|nbsp)"
_ANNOTATION = r"[(（]([A-Za-zà-ǜ][^()（）]{0,60})[)）]"


def clean(
    passage: Passage,
    markup: Markup,
    defined: Callable[[str], set[int]] | None,
    *,
    keeps_marks: bool,
) -> Passage:
    """Return the cleaned passage, and record bracketed pinyin and bold type in `markup`.

    `defined` finds the places that a user dictionary covers. `keeps_marks` keeps Markdown.
    """
    if "&" in passage.text and not markup.is_ssml:
        passage = _without_entities(passage)
    if READING_MARK in passage.text:
        passage = _without_hints(passage, markup)
    if "\x1b" in passage.text:
        passage = _without(passage, _TERMINAL_CODES)
    passage = Passage(fold(passage.text), passage.starts, passage.ends)
    if INVISIBLE in passage.text:
        passage = _without(passage, INVISIBLE)
    if "○" in passage.text or "O" in passage.text:
        text = re.sub(_ZERO_LOOK_ALIKES, lambda match: "〇" * len(match[0]), passage.text)
        passage = Passage(text, passage.starts, passage.ends)
    has_cue = not _MARKDOWN_CUES.isdisjoint(passage.text)
    if not keeps_marks and (has_cue or passage.text.startswith(_MARKDOWN_OPENERS)):
        from tts_cli.text.markup.markdown import markdown_marks

        simple = Passage(lexicon().simplify(passage.text), passage.starts, passage.ends)
        kept = defined(passage.text) if defined else set()
        passage = passage.without(markdown_marks(simple, markup, kept))
    passage = remove_redundant_spaces(passage)
    if "(" in passage.text or "（" in passage.text:
        annotations = re.finditer(_ANNOTATION, passage.text)
        passage = passage.without([a.span() for a in annotations if _pin(passage, a, markup)])
    return passage


def _without(passage: Passage, pattern: str) -> Passage:
    return passage.without([match.span() for match in re.finditer(pattern, passage.text)])


def _without_entities(passage: Passage) -> Passage:
    from html import unescape

    parts, done = [], 0
    for entity in re.finditer(_ENTITY, passage.text):
        if len(meant := unescape("&" + entity[1])) == 1:
            parts += [
                passage.part(done, entity.start()),
                Passage.replacing(meant, passage.span(*entity.span())),
            ]
            done = entity.end()
    return concatenate([*parts, passage.part(done, len(passage.text))])


def _without_hints(passage: Passage, markup: Markup) -> Passage:
    hints = list(re.finditer(f"{READING_MARK}([a-z]+[1-5])?", passage.text))
    for hint in hints:
        if hint.start() and (syllable := parse_syllable(hint[1] or "")):
            markup.hints[passage.starts[hint.start() - 1]] = syllable
    return passage.without([hint.span() for hint in hints])


def _pin(passage: Passage, annotation: re.Match[str], markup: Markup) -> bool:
    """Fix the readings before the brackets of `行(hang2)`; return whether they held pinyin."""
    from tts_cli.language.orthography import parse_pinyin

    syllables = parse_pinyin(annotation[1])
    if not syllables or (annotation[1].isupper() and len(annotation[1]) == 2):  # 纸(A4)
        return False
    before = passage.part(0, annotation.start())
    return markup.pin(before, syllables)
