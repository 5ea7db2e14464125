"""Parsing the name of a recording's file into the syllable or word that it holds."""

import re
import unicodedata
from functools import cache
from pathlib import PurePath
from typing import NamedTuple

from tts_cli.language.orthography import parse_pinyin
from tts_cli.language.pinyin import SYLLABLES, parse_syllable, split_syllable


def _table(pairs: str) -> dict[str, str]:
    return dict(pair.split(":") for pair in pairs.split())


_ZHUYIN_INITIALS = _table(
    ": b:ㄅ p:ㄆ m:ㄇ f:ㄈ d:ㄉ t:ㄊ n:ㄋ l:ㄌ g:ㄍ k:ㄎ h:ㄏ j:ㄐ q:ㄑ x:ㄒ "
    "zh:ㄓ ch:ㄔ sh:ㄕ r:ㄖ z:ㄗ c:ㄘ s:ㄙ"
)
_ZHUYIN_FINALS = _table(
    "ii: iii: a:ㄚ o:ㄛ e:ㄜ ai:ㄞ ei:ㄟ ao:ㄠ ou:ㄡ an:ㄢ en:ㄣ ang:ㄤ eng:ㄥ er:ㄦ "
    "i:ㄧ ia:ㄧㄚ io:ㄧㄛ ie:ㄧㄝ iai:ㄧㄞ iao:ㄧㄠ iou:ㄧㄡ ian:ㄧㄢ in:ㄧㄣ iang:ㄧㄤ ing:ㄧㄥ "
    "u:ㄨ ua:ㄨㄚ uo:ㄨㄛ uai:ㄨㄞ uei:ㄨㄟ uan:ㄨㄢ uen:ㄨㄣ uang:ㄨㄤ ueng:ㄨㄥ ong:ㄨㄥ "
    "v:ㄩ ve:ㄩㄝ van:ㄩㄢ vn:ㄩㄣ iong:ㄩㄥ"
)
_ZHUYIN_TONES = _table("ˉ:1 ˊ:2 ˇ:3 ˋ:4 ˙:5 1:1 2:2 3:3 4:4 5:5 0:5")
_ZHUYIN_NAME = re.compile(r"(˙?)([ㄅ-ㄩ]+)([ˉˊˇˋ˙0-5]?)")
_CHARACTER = "[〇㐀-鿿\U00020000-\U000323af]"
_CHARACTERS = re.compile(_CHARACTER + "+")
# As T恤, 卡拉OK and 3号 are, whose characters are not all that is said.
_MIXED = rf"[A-Z]{_CHARACTER}|{_CHARACTER}[A-Z]+(?![^\W_])|(?<![0-9])[1-9][0-9]*{_CHARACTER}$"
MOST_SYLLABLES = 12  # in a word


class WordName(NamedTuple):
    """A word's characters and pinyin, one of which may be empty."""

    characters: str
    pinyin: tuple[str, ...]

    @property
    def stem(self) -> str:
        return "_".join(filter(None, (self.characters, "".join(self.pinyin))))


def word_of_file(path: PurePath) -> WordName | None:
    """Return the word in "银行", "cmn-银行", "yínháng", "012_yin2_hang2" or "银行 yin2hang2".

    One syllable of pinyin, with its character or without, is no word.
    """
    stem = unicodedata.normalize("NFC", path.stem)
    if re.search(_MIXED, stem):
        return None
    runs = _CHARACTERS.findall(stem)
    pieces = re.split(r"[-_ .()\[\]（）]+", _CHARACTERS.sub(" ", stem))
    spelled = [piece for piece in pieces if parse_pinyin(piece + " a1")]
    pinyin = tuple(parse_pinyin(" ".join(spelled)) or ())
    count = max(len("".join(runs)), len(pinyin))
    if len(runs) > 1 or not 0 < count <= MOST_SYLLABLES or len(pinyin) == 1:
        return None
    # Pinyin for only some of the characters is no reading of the word.
    is_whole = not runs or len(runs[0]) - runs[0][1:].count("儿") <= len(pinyin) <= len(runs[0])
    return WordName("".join(runs), pinyin if is_whole else ())


def syllable_of_file(path: PurePath) -> str | None:
    """Return the syllable in "ma1", "MA1", "mā", "cmn-ma1", "012_lü4", "ma_1" or "ㄇㄚˊ"."""
    stem = re.sub(r"[-_ ]([0-5])$", r"\1", unicodedata.normalize("NFC", path.stem).strip())
    pieces = re.split(r"[-_ .()\[\]]+", stem)
    found = {parse_syllable(piece) or syllable_of_zhuyin(piece) for piece in pieces} - {None}
    if len(found) == 1:
        return found.pop()
    # A bare syllable is how the neutral tone is written.
    return None if found else parse_syllable(stem, default_tone=5)


def syllable_of_gcin_file(path: PurePath) -> str | None:
    """Return the syllable that the folder names. Its digit 1 is neutral, and 3.ogg is the man."""
    if path.name != "3.ogg":
        return None
    return syllable_of_zhuyin(path.parent.name.replace("1", "5"))


def syllable_of_audio_cmn_file(path: PurePath) -> str | None:
    """Return the syllable, except for the neutral-tone files, which only copy tone 1."""
    is_wanted = path.name.startswith("cmn-") and path.suffix == ".mp3" and path.stem[-1] != "5"
    return syllable_of_file(path) if is_wanted else None


def syllable_of_zhuyin(written: str) -> str | None:
    match = _ZHUYIN_NAME.fullmatch(written)
    if not match:
        return None
    letters, tone = match[2], _ZHUYIN_TONES.get(match[1] or match[3], "1")
    bases = _bases_by_zhuyin()
    if letters in bases:
        return bases[letters] + tone
    if letters.endswith("ㄦ") and letters[:-1] in bases:
        return f"{bases[letters[:-1]]}r{tone}"
    return None


@cache
def _bases_by_zhuyin() -> dict[str, str]:
    bases = {}
    for base in SYLLABLES:
        _, initial, final, _, _ = split_syllable(base + "1")
        if final in _ZHUYIN_FINALS:
            spelled_final = "o" if base in ("bo", "po", "mo", "fo") else final
            bases[_ZHUYIN_INITIALS[initial] + _ZHUYIN_FINALS[spelled_final]] = base
    return bases


def word_of_audio_cmn_file(path: PurePath) -> str | None:
    word = word_of_file(path) if path.name.startswith("cmn-") and path.suffix == ".mp3" else None
    return word.stem if word and "_" not in path.stem else None


NAMINGS = {
    "gcin": syllable_of_gcin_file,
    "audio-cmn": syllable_of_audio_cmn_file,
    "audio-cmn words": word_of_audio_cmn_file,
}
