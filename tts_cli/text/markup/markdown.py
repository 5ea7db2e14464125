"""Detection of Markdown syntax and common inline HTML tags."""

import re
from collections.abc import Container

from tts_cli.text.directions import Markup
from tts_cli.text.passage import Passage
from tts_cli.text.tokens import Span
from tts_cli.text.utterance import PLAIN, Delivery

_LINE_OPENINGS = (
    r"#{1,6}\s(?!键|号键)|#{2,6}|>+",  # heading, quotation
    r"[-*+]\s(?!键|号键)(?:\[[ xX]\])?|[-*](?=[^\0-\x7f¥€£键号])|[•●○■◆▪]",  # list item
    r"```\w*|[-=*_|: ]{3,}+$",  # fence, rule
)
_MARKS = (
    rf"^(?:\s*+(?:{'|'.join(_LINE_OPENINGS)}))++",
    r"!?\[(?=[^\[\]]*\]\()|\]\([^()\s]*(?: \"[^\"]*\")?\)",  # all of a link but its text
    # A footnote or a citation, but no interval.
    r"(?<![0-9A-Za-z间在是为于∈=])\[\^?[1-9][0-9]{0,2}(?: ?[-–~,，、] ?[0-9]{1,3})*\]",
    r"\[\^[\w-]{1,40}\]:?|\{(?:-|[#.][A-Za-z][\w .#=-]*)\}\s*$",  # named footnote, attributes
    r"</?(?:a|b|i|u|p|br|hr|em|img|div|span|strong|code|kbd|sub|sup|li|ul|h[1-6])"
    r"(?:\s+[a-z-]+=[^<>]*)?\s*/?>|<!--.*?-->",
    r"`+|~~(?=.*~~)|(?<=\S)~~(?![0-9])|__+",
)
_ANY_MARK = re.compile("|".join(_MARKS))
_STARS = re.compile(r"\*+")
_EMPHASIZED = Delivery(emphasis=1.0)


def markdown_marks(passage: Passage, markup: Markup, kept: Container[int]) -> list[Span]:
    """Return the spans of the marks to remove, except those that start at a place in `kept`.

    Bold type becomes emphasis in `markup`, unless SSML already sets the delivery.
    """
    cuts = [mark.span() for mark in _ANY_MARK.finditer(passage.text)]
    may_emphasize, opening = not markup.deliveries, None
    for stars in _STARS.finditer(passage.text):
        if stars.start() in kept or (not opening and _is_literal(stars)):
            continue
        if opening and len(opening[0]) == len(stars[0]):
            cuts += [opening.span(), stars.span()]
            if may_emphasize and len(stars[0]) > 1:
                start, end = passage.span(opening.end(), stars.start())
                markup.deliveries += [(start, _EMPHASIZED), (end, PLAIN)]
            opening = None
        elif not _is_literal(stars):
            opening = stars
            cuts += [stars.span()] * (len(stars[0]) > 1)  # its pair may be in another sentence
    return [cut for cut in cuts if cut[0] not in kept]


def _is_literal(stars: re.Match[str]) -> bool:
    """Return whether the stars are a times sign, a phone key or the mask of a number."""
    before, after = stars.string[: stars.start()], stars.string[stars.end() :]
    if len(stars[0]) > 1:
        is_beside_digit = before.rstrip("* -")[-1:].isdigit() or after.lstrip("* -")[:1].isdigit()
        is_inside_code = re.fullmatch("[0-9][0-9]|[A-Za-z][0-9]", before[-1:] + after[:1]) and (
            before[-1].isdigit() or len(stars[0]) > 2
        )
        is_unpaired = before.endswith("号") and "*" not in after  # 尾号**88
        return bool(is_inside_code) or (is_beside_digit and (len(stars[0]) > 3 or is_unpaired))
    is_between = re.search(r"[0-9A-Za-z) ]$", before[-1:]) and re.match(r"[0-9A-Za-z( ]", after)
    return bool(is_between) or before.endswith("按") or after.startswith(("键", "号", "#"))
