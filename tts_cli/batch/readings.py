"""Overriding G2P with a row's pinyin."""

import re
from dataclasses import replace
from itertools import product

from tts_cli.documents.blocks import READING_MARK
from tts_cli.errors import TtsError
from tts_cli.language.hanzi import is_chinese
from tts_cli.language.lexicon import lexicon
from tts_cli.language.orthography import has_tone, parse_word
from tts_cli.language.pinyin import split_syllable
from tts_cli.text.frontend import ReadingOptions, read_text
from tts_cli.text.utterance import Syllable

_REMARK = re.compile(r"[(（][^()（）]*[)）]|[A-Za-z]+")


def with_readings(text: str, pinyin: str, options: ReadingOptions) -> str:
    """Return the text with a reading mark after each character that G2P reads differently."""
    options = replace(options, punctuation="none", spell=False, name_unread=False)
    ours = [each for utterance in read_text([text], options) for each in utterance.syllables]
    # A list's pinyin often leaves out a remark or letters: 还（副）, hái.
    remarks = {place for found in _REMARK.finditer(text) for place in range(*found.span())}
    without_remarks = [each for each in ours if each.start not in remarks]
    placings = [
        [place for each in syllables for place in _char_readings(text, each)]
        for syllables in (ours, without_remarks)
    ]
    # Of "cháng, zhǎng" or "shéi/shuí", the first.
    for places, written in product(placings, (pinyin, re.split("[/|,;，；、(（]", pinyin)[0])):
        if len(given := _syllables(written)) == len(places):
            break
    else:
        raise TtsError(
            f"the pinyin {pinyin[:40]!r} does not fit the text, and is not used; correct it"
        )
    is_toned, marked = has_tone(pinyin), list(text)
    for (place, own), wanted in zip(places, given, strict=True):
        if place < 0 or wanted == own or (not is_toned and wanted[:-1] == own[:-1]):
            continue
        if not is_toned:
            known = lexicon().readings(lexicon().simplify(text[place]))
            wanted = next((each for each in known if each[:-1] == wanted[:-1]), own)
        marked[place] += READING_MARK + wanted
    return "".join(marked)


def _char_readings(text: str, syllable: Syllable) -> list[tuple[int, str]]:
    """Return (offset, reading) of its characters: two for erhua, and offset -1 for a digit."""
    start = syllable.start
    base, _, _, tone, _ = split_syllable(syllable.pinyin)
    is_own = is_chinese(text[start]) and text[start + 1 : syllable.end] in ("", "儿", "兒")
    own = (start if is_own else -1, f"{base}{5 if syllable.spoken[-1] == '5' else tone}")
    return [own, (-1, "er5")] if split_syllable(syllable.spoken).erhua else [own]


def _syllables(pinyin: str) -> list[str]:
    found = []
    for word in re.findall(r"(?:[uU]:|[\w\u0300-\u036f])+", pinyin):
        for syllable in ["er5"] if word in ("r", "r5") else parse_word(word) or ():
            base, _, _, tone, erhua = split_syllable(syllable)
            found += [f"{base}{tone}", *["er5"] * erhua]
    return found
