"""The DOCX reader: the body's paragraphs, parsed as a stream, without headers or notes."""

import re
from collections.abc import Iterator
from xml.etree.ElementTree import Element
from xml.parsers import expat

from tts_cli.documents.blocks import Block, Source
from tts_cli.documents.formats.inline import superscript, unwrap_lines, with_ruby
from tts_cli.documents.formats.zipped import Package, local_name, open_package, resolve_link
from tts_cli.errors import TtsError

_CONTENTS = -1  # in place of a level
_BODY_LEVEL = 10
_DEEPEST = 256
_UNSPOKEN = ("del", "moveFrom", "Fallback", "pPrChange", "rPrChange", "tabs")
_CHARACTERS = {"tab": "\t", "br": "\n", "cr": "\n", "noBreakHyphen": "-"}
_OFF = ("0", "false", "off")
_STYLES, _ABOUT = "word/styles.xml", "docProps/core.xml"


def read_blocks(source: Source) -> Iterator[Block]:
    with open_package(source) as package:
        if _ABOUT in package:
            about = package.tree(_ABOUT)
            for field, tag in (("title", "title"), ("author", "creator")):
                if value := unwrap_lines(about.findtext(tag) or ""):
                    source.about[field] = value
        styles = list(package.tree(_STYLES).iter("style")) if _STYLES in package else []
        body = _Body(_style_levels(styles), _superscript_styles(styles), source.name)
        with package.open(_main_part(package)) as file:
            while True:
                yield from body.feed(data := file.read(1 << 16))
                if not data:
                    return


def _main_part(package: Package) -> str:
    links = package.tree("_rels/.rels") if "_rels/.rels" in package else ()
    mains = (e.get("Target", "") for e in links if e.get("Type", "").endswith("/officeDocument"))
    return resolve_link("", next(mains, "word/document.xml"))[0]


def _style_levels(styles: list[Element]) -> dict[str, int]:
    """Return heading levels by style id. Chinese Word numbers its ids, so names are matched."""
    levels, bases = {}, {}
    for style in styles:
        values = {each.tag: each.get("val", "") for each in style.iter()}
        key, name = style.get("styleId", ""), values.get("name", "").lower()
        bases[key] = values.get("basedOn", "")
        if name.startswith("toc"):
            levels[key] = _CONTENTS
        elif heading := re.fullmatch(r"heading ([1-9])", name):
            levels[key] = int(heading[1])
        elif "outlineLvl" in values:
            levels[key] = _outline_level(values["outlineLvl"])
    return {key: levels.get(key, levels.get(base, 0)) for key, base in bases.items()}


def _superscript_styles(styles: list[Element]) -> set[str]:
    """Return the ids of superscript styles, such as that of a footnote reference."""
    raised = ".//vertAlign[@val='superscript']"
    return {style.get("styleId", "") for style in styles if style.find(raised) is not None}


def _outline_level(value: str) -> int:
    return (int(value) + 1) % _BODY_LEVEL if re.fullmatch("[0-9]", value) else 0


class _Body:
    def __init__(self, levels: dict[str, int], raised_styles: set[str], name: str) -> None:
        self._levels, self._raised_styles, self._name = levels, raised_styles, name
        self._parser = expat.ParserCreate(namespace_separator="}")
        self._parser.buffer_text = True
        self._parser.StartElementHandler, self._parser.EndElementHandler = self._start, self._end
        self._parser.CharacterDataHandler = self._text
        self._parser.StartDoctypeDeclHandler = lambda *_: self._refuse("it has a DOCTYPE")
        self._open: list[str] = []
        self._unspoken = 0
        # A text box is a paragraph within a paragraph, and ruby has runs within a run.
        self._parts: list[list[str]] = [[]]
        self._paragraph_levels = [0]
        self._is_raised = self._is_hidden = False
        self._raised: list[str] = []  # a mark such as [1] may be several runs
        self._ruby = ""
        self._blocks: list[Block] = []

    def feed(self, data: bytes) -> list[Block]:
        try:
            self._parser.Parse(data, not data)
        except (expat.ExpatError, ValueError) as error:
            self._refuse(str(error))
        blocks, self._blocks = self._blocks, []
        return blocks

    def _refuse(self, cause: str) -> None:
        raise TtsError(f"{self._name} is damaged ({cause}); open it in Word and save it again")

    def _start(self, name: str, attributes: dict[str, str]) -> None:
        tag = local_name(name)
        self._open.append(tag)
        if len(self._open) > _DEEPEST:
            self._refuse(f"it is nested over {_DEEPEST} deep")
        self._unspoken += tag in _UNSPOKEN
        if self._unspoken:
            return
        value = next((each for key, each in attributes.items() if local_name(key) == "val"), "")
        if tag in ("p", "rt", "rubyBase"):
            self._flush_superscript()
            self._parts.append([])
            self._paragraph_levels.append(0)
        elif tag == "r":
            self._is_raised = self._is_hidden = False
        elif tag == "pStyle":
            known = re.fullmatch("Heading([1-9])", value)
            self._paragraph_levels[-1] = self._levels.get(value, int(known[1]) if known else 0)
        elif tag == "outlineLvl":
            self._paragraph_levels[-1] = _outline_level(value)
        elif tag == "rStyle":
            self._is_raised = value in self._raised_styles
        elif tag == "vertAlign":
            self._is_raised = value == "superscript"
        elif tag == "vanish":
            self._is_hidden = value not in _OFF
        elif tag in _CHARACTERS:
            self._add(_CHARACTERS[tag])

    def _end(self, _: str) -> None:
        tag = self._open.pop()
        if self._unspoken:
            self._unspoken -= tag in _UNSPOKEN
        elif tag in ("p", "rt", "rubyBase"):
            self._flush_superscript()
            text, level = "".join(self._parts.pop()), self._paragraph_levels.pop()
            if tag == "rt":
                self._ruby = text
            elif tag == "rubyBase":
                self._parts[-1].append(with_ruby(text, self._ruby))
            elif level != _CONTENTS:
                lines = [text.replace("\n", " ")] if level else text.split("\n")
                self._blocks += [Block(line.strip(), level) for line in lines if line.strip()]

    def _text(self, text: str) -> None:
        if self._open[-1] == "t" and not self._unspoken:
            self._add(text)

    def _add(self, text: str) -> None:
        if self._is_hidden:
            return
        if not self._is_raised:
            self._flush_superscript()
        (self._raised if self._is_raised else self._parts[-1]).append(text)

    def _flush_superscript(self) -> None:
        if self._raised:
            parts = self._parts[-1]
            parts.append(superscript("".join(parts[-3:]), "".join(self._raised)))
            self._raised = []
