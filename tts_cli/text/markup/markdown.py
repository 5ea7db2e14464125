"""Markdown's marks, and the HTML tags that are common among them."""

import re

from tts_cli.text.directions import Markup
from tts_cli.text.passage import Passage
from tts_cli.text.utterance import PLAIN, Delivery

_LINE_OPENINGS = (
    r"#{1,6}\s|#{2,6}|>+",  # heading, quotation
    r"[-*+]\s(?:\[[ xX]\])?|[-*](?=[^\0-\x7f¥€£])|[•●○■◆▪]",  # list item
    r"```\w*|[-=*_|: ]{3,}+$",  # fence, rule
)
_MARKS = (
    rf"^(?:\s*+(?:{'|'.join(_LINE_OPENINGS)}))++",
    r"!?\[(?=[^\[\]]*\]\()|\]\([^()\s]*(?: \"[^\"]*\")?\)",  # all of a link but its text
    r"(?<![0-9A-Za-z])\[\^?[0-9]{1,3}\]",  # footnote
    r"</?(?:a|b|i|u|p|br|hr|em|img|div|span|strong|code|kbd|sub|sup|li|ul|h[1-6])"
    r"(?:\s+[a-z-]+=[^<>]*)?\s*/?>|<!--.*?-->",
    r"`+|~~(?=.*~~)|(?<=\S)~~(?![0-9])|__+|(?<![0-9])\*{2,}|\*{2,}(?![0-9])",
    r"(?<![0-9A-Za-z) ])\*|\*(?![0-9A-Za-z( ])",  # a star that is no times sign
)
_ANY_MARK = re.compile("|".join(_MARKS))
_BOLD = re.compile(r"\*\*([^*]+)\*\*")
_EMPHASIZED = Delivery(emphasis=1.0)


def without_markdown(passage: Passage, markup: Markup) -> Passage:
    """Bold type becomes emphasis in `markup`, unless SSML already sets the delivery."""
    if not markup.deliveries:
        for bold in _BOLD.finditer(passage.text):
            start, end = passage.span(*bold.span(1))
            markup.deliveries += [(start, _EMPHASIZED), (end, PLAIN)]
    return passage.without([mark.span() for mark in _ANY_MARK.finditer(passage.text)])
