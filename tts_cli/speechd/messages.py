"""Converting a client's message and settings to text and speech options."""

import html
import re
from collections.abc import Mapping
from dataclasses import replace
from math import isfinite

from tts_cli.options import LIMITS, SpeechOptions
from tts_cli.text.directions import PUNCTUATION_LEVELS
from tts_cli.text.frontend import ReadingOptions
from tts_cli.text.naming.names import key_name, name_of

_TAG = re.compile(r"<[/!?]?[A-Za-z-][^<>]{0,1000}>")
_MARK = re.compile(r"""<mark\s+name\s*=\s*(["'])([^<>]*?)\1\s*/?>""")
# XML has no place for the first ones, and the text stage gives the noncharacters meanings.
_FORBIDDEN = re.compile("[\0-\x08\x0b\x0c\x0e-\x1f\ufdd0-\ufdef\ufffe\uffff]")
# A line end in the text, which no tag but a mark stands beside; or a tag, which may hold one.
_LINE_END = re.compile(
    r"(?<=[^\s>。！？])((?:[ \t\r]|<mark [^<>]*>){0,20}+)\n"
    r"(?=(?:\s|<mark [^<>]*>){0,80}+[^<])|<[^<>]*>"
)
_PART_CHARACTERS = 50_000
_CAPITAL_SEMITONES, _CHILD_SEMITONES = 4, 3

Settings = Mapping[str, str]


def text_and_reading(kind: str, text: str, settings: Settings) -> tuple[str, ReadingOptions]:
    if kind == "SPEAK":
        punctuation = settings.get("punctuation_mode", "none")
        reading = ReadingOptions(
            ssml=True,
            punctuation=punctuation if punctuation in PUNCTUATION_LEVELS else "none",
            spell=settings.get("spelling_mode") == "on",
            name_unread=True,
        )
        # The server wraps plain text in <speak>, where the end of a line would be no pause.
        return _LINE_END.sub(_with_break, _FORBIDDEN.sub(" ", text)), reading
    if settings.get("cap_let_recogn") != "spell" and len(text.lower()) == len(text):
        text = text.lower()
    if len(text) == 1 and (text.isspace() or _FORBIDDEN.match(text)):
        return name_of(text), ReadingOptions()
    if kind == "SOUND_ICON" or text == "space" or (kind == "KEY" and len(text) > 1):
        text = key_name(text)
        return html.escape(_FORBIDDEN.sub(" ", text)), ReadingOptions(ssml=True, name_unread=True)
    return html.escape(_FORBIDDEN.sub(" ", text)), ReadingOptions(ssml=True, spell=True)


def _with_break(found: re.Match[str]) -> str:
    return found[0] if found[1] is None else f'{found[1]}<break strength="weak"/>'


def mark_names(document: str) -> list[str]:
    return [html.unescape(name) for _, name in _MARK.findall(document)]


def repair_ssml(document: str) -> str:
    """Return well-formed SSML with only the document's words and marks."""
    parts, size = [], 0
    tags = [*_TAG.finditer(document)]
    for start, tag in zip([0, *(each.end() for each in tags)], [*tags, None], strict=True):
        text = _FORBIDDEN.sub(" ", html.unescape(document[start : tag and tag.start()]))
        for at in range(0, len(text), _PART_CHARACTERS):
            parts.append(html.escape(text[at : at + _PART_CHARACTERS]))
            if (size := size + len(parts[-1])) > _PART_CHARACTERS:
                parts.append("</speak>\n<speak>")
                size = 0
        for name in mark_names(tag[0]) if tag else ():
            parts.append(f'<mark name="{html.escape(_FORBIDDEN.sub(" ", name))}"/>')
            size += len(parts[-1])
    return f"<speak>{''.join(parts)}</speak>"


def speech_options(usual: SpeechOptions, kind: str, text: str, settings: Settings) -> SpeechOptions:
    """Return the user's defaults, scaled by the client's rate, pitch and volume.

    -100 to 100 is a third to three times the pace, 6 semitones either way, and silent to full.
    """
    is_capital = kind in ("CHAR", "KEY") and text.isupper()
    semitones = 6 * scaled_setting(settings, "pitch")
    semitones += _CAPITAL_SEMITONES * (is_capital and settings.get("cap_let_recogn") == "icon")
    semitones += _CHILD_SEMITONES * settings.get("voice", "").lower().startswith("child")
    return replace(
        usual,
        rate=_clamp("rate", usual.rate * 3 ** scaled_setting(settings, "rate")),
        pitch_semitones=_clamp("pitch_semitones", usual.pitch_semitones + semitones),
        volume=usual.volume * (1 + scaled_setting(settings, "volume", 1)) / 2,
    )


def scaled_setting(settings: Settings, name: str, unset: float = 0) -> float:
    """Return a setting of -100 to 100 as a number from -1 to 1."""
    try:
        value = float(settings[name]) / 100
    except (KeyError, ValueError):
        return unset
    return min(max(value, -1), 1) if isfinite(value) else unset


def _clamp(name: str, value: float) -> float:
    return min(max(value, LIMITS[name][0]), LIMITS[name][1])
