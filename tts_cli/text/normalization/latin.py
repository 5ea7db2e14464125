"""Normalization of Latin text: pinyin, URLs, acronyms, model names and English words."""

import re
import unicodedata

from tts_cli.language.hanzi import is_chinese
from tts_cli.language.orthography import has_tone, parse_word
from tts_cli.language.tables import mapping, word_list
from tts_cli.text.normalization.cues import is_standard
from tts_cli.text.normalization.numerals import cardinal, code, dashed_code, digit_names, number
from tts_cli.text.pronunciation.english import is_english, is_listed, pronounce, spell
from tts_cli.text.tokens import Expansion, ReadResult, Separator, TextSpan, Transcribed, Unread
from tts_cli.text.utterance import Boundary

_LETTER = "A-Za-zÀ-ÖØ-öø-ɡ\u0300-\u036f\u1e00-\u1eff"
_WORD = re.compile(rf"[{_LETTER}]+(?:['’](?:s|t|m|d|re|ve|ll)(?![{_LETTER}]))?")
_PINYIN = re.compile(rf"(?:[{_LETTER}0-9]|(?<=[lnLN]u):(?=e?[0-5]))+")
_ADDRESS = re.compile(
    r"(?:[a-z]{3,5}://|www\.)[!#-'*+\--;=?-Z_a-z~]*[\w/]"
    r"|[\w.+-]+@[\w-]+(?:\.[\w-]+)+"
    r"|[\w-]+(?:\.[\w-]+)*\.(?:com|cn|org|net|edu|gov|io)\b(?:/[\w./-]*\w)?",
    re.ASCII,
)
_ADDRESS_PARTS = re.compile(r"[A-Za-z]+|[0-9]+|://|.")
_CASED_PARTS = re.compile(r"[A-Z]{2,}s(?![a-z])|[A-Z]+(?![a-z])|[A-Z]?[a-z']+")
_MODEL_NUMBER = re.compile(r"-?([0-9]+)((?:\.[0-9]+)*)")
_DASHED_PARTS = re.compile(r"(?:-[0-9]{1,2})*-[0-9]{3,}(?![0-9.])")
_ROMAN = re.compile("X{0,3}(IX|IV|V?I{0,3})")
_ROMAN_VALUES = {"I": 1, "V": 5, "X": 10}
_SUFFIXED = re.compile(
    r"[CcFf]#|[Cc]\+\+|No\.(?= ?[0-9])|[Vv][Ss]\.?(?![A-Za-z])|(?:[A-Za-z]\.){2,}"
)
_LONGEST_ACRONYM = 4  # more capitals than this are read as a word, if they can be
_UNPRONOUNCEABLE = re.compile(r"^[^aeiouy]{3}|[^aeiouy]{4}|[aeiou]{3}|^[^aeiouys][^aeiouyhlr]")
_SHORT_WORD = re.compile(r"[^aeiou]{1,2}[aeiouy]+[^aeiou]?|[aeiou][^aeiou][ey]?|[aeiou]n[dtk]")
_LONGEST_WORD = 24


def read_latin(text: str, start: int, end: int) -> ReadResult:
    if address := read_address(text, start, end):
        return address
    if pinyin := _pinyin(text, start, end):
        return pinyin
    if fixed := _SUFFIXED.match(text, start, end):
        return _fixed_form(fixed), fixed.end()
    word = _WORD.match(text, start, end)
    if word is None:
        return [Unread(text[start], start, start + 1)], start + 1
    before, after = text[:start].rstrip(), text[word.end() :].lstrip()
    if words := _chinese_reading(word[0], before, after):
        return [Expansion(words, start, word.end())], word.end()
    pieces = _word_pieces(word[0], start)
    model = _MODEL_NUMBER.match(text, word.end(), end)
    if model and not _has_other_rule(model, word[0], before):
        if (rest := _DASHED_PARTS.match(text, model.end(), end)) and not model[2]:
            parts = [model[1], *rest[0][1:].split("-")]  # the room B2-305, or the chip i7-12700
            words = dashed_code(parts).replace("杠", "杠" if word[0].isupper() else " ")
            return [*pieces, Expansion(words, model.start(), rest.end())], rest.end()
        return [*pieces, Expansion(_model_number(model), *model.span())], model.end()
    return pieces, word.end()


def read_address(text: str, start: int, end: int) -> ReadResult | None:
    """Return the pieces of a URL or an e-mail address, with symbols named and digits one by one."""
    address = _ADDRESS.match(text, start, end) if "." in text else None
    if address is None:
        return None
    pieces: list[TextSpan] = []
    for part in _ADDRESS_PARTS.finditer(text, start, address.end()):
        if part[0].isalpha():
            pieces += _word_pieces(part[0], part.start())
        elif part[0].isdigit():
            pieces.append(Expansion(code(part[0]), *part.span()))
        elif name := mapping("symbols").get(f"address {part[0]}"):
            pieces.append(Expansion(name, *part.span()))
        else:
            pieces.append(Separator(part[0], *part.span(), Boundary.PROSODIC_WORD))
    return pieces, address.end()


def _pinyin(text: str, start: int, end: int) -> ReadResult | None:
    match = _PINYIN.match(text, start, end)
    if match is None or text[start - 1 : start].isdigit():
        return None
    word, before, after = match[0], text[:start], text[match.end() :]
    if not (has_tone(word) or " " in (before[-1:], after[:1])) or re.match(r"\.[0-9]", after):
        return None
    if re.fullmatch("[aoe][1-5]", word):
        is_pinyin = not is_chinese(after[:1]) and "=" not in text  # not a4纸, nor a1=2
    else:
        # m2 and the ma of "nǐ hǎo ma" are pinyin only in the company of sure pinyin.
        is_pinyin = _is_sure_pinyin(word) or (word.islower() and _is_among_pinyin(before, after))
    syllables = parse_word(word) if is_pinyin else None
    return ([Transcribed(word, start, match.end(), syllables)], match.end()) if syllables else None


def _is_sure_pinyin(word: str) -> bool:
    if not has_tone(word) or word.endswith("0") or not parse_word(word):
        return False
    is_model_name = len(word) == 2 or (len(word) == 3 and word.isupper())  # A4, MI5
    return not (word.isascii() and is_model_name)


def _is_among_pinyin(before: str, after: str) -> bool:
    neighbours = " ".join(before.split()[-2:] + after.split()[:2])
    return any(map(_is_sure_pinyin, _PINYIN.findall(neighbours)))


def _fixed_form(match: re.Match[str]) -> list[TextSpan]:
    written, (start, end) = match[0], match.span()
    if written == "No.":
        return [Expansion("第", start, end)]
    if written[1] in "#+":
        suffix = ("xia4", "pu5") if written[1] == "#" else ("jia1", "jia1")
        return [Transcribed(written, start, end, spell(written[0]) + suffix)]
    return [Transcribed(written, start, end, spell(written.replace(".", "")[:20]))]


def _chinese_reading(word: str, before: str, after: str) -> str | None:
    """Return the Chinese for a Roman numeral, the x of 3x4 or a unit after 元/; else None."""
    if word in ("x", "X") and before[-1:].isdigit() and after[:1].isdigit():
        return "乘"
    if before.endswith(("/", "每")) and before[-2:-1] > "〇" and word.islower():
        return mapping("units").get(word)
    if not _ROMAN.fullmatch(word):
        return None
    is_counted = before.endswith("第") or after.startswith(word_list("after roman"))
    if not ((is_counted and word != "X") or (len(word) > 1 and word not in ("XX", "XXX", "VI"))):
        return None
    values = [_ROMAN_VALUES[letter] for letter in word]
    signed = (-v if v < later else v for v, later in zip(values, [*values[1:], 0], strict=True))
    return cardinal(str(sum(signed)))


def _has_other_rule(model: re.Match[str], word: str, before: str) -> bool:
    """Return whether other rules read the digits: x-1=0, 10k-15k, A-6-3092, GB5749-2022."""
    later = model.string[model.end() :]
    if model[0][0] != "-":
        is_dashed = bool(re.match(r"[-–—:：]\d", later))
        return is_dashed and is_standard(before + word, model[0] + later)
    is_range = before[-1:].isdigit() and later.lower().startswith(word.lower())
    return is_range or (len(word) == 1 and ("=" in model.string or bool(re.match(r"-\d", later))))


def _model_number(match: re.Match[str]) -> str:
    digits, decimals = match[1], match[2].split(".")[1:]
    if len(decimals) == 1 and len(digits) < 3 and not decimals[0].startswith("1"):
        return number(digits + match[2])
    is_amount = len(digits) <= 2 or (len(digits) <= 4 and not digits[1:].strip("0"))
    is_year = len(digits) == 4 and digits.startswith(("19", "20"))
    is_vehicle = match.string.startswith(word_list("after code"), match.end())
    if digits[0] == "0" or (is_vehicle and len(digits) > 2):
        whole = code(digits)
    else:
        whole = digit_names(digits) if is_year else cardinal(digits) if is_amount else code(digits)
    return "点".join([whole, *(digit_names(d) if d[0] == "0" else cardinal(d) for d in decimals)])


def _word_pieces(word: str, start: int) -> list[TextSpan]:
    if len(word) > _LONGEST_WORD:
        head, tail = word[:_LONGEST_WORD], word[_LONGEST_WORD:]
        return _word_pieces(head, start) + _word_pieces(tail, start + len(head))
    letters = unicodedata.normalize("NFKD", word.replace("’", "'").replace("ß", "ss"))
    plain = "".join(letter for letter in letters if letter.isascii())
    parts = [plain] if is_listed(plain.lower()) else _CASED_PARTS.findall(plain)
    syllables = [syllable for part in parts for syllable in _part_syllables(part)]
    end = start + len(word)
    return [Transcribed(word, start, end, syllables) if syllables else Unread(word, start, end)]


def _part_syllables(part: str) -> tuple[str, ...]:
    lower = part.lower()
    if is_listed(lower) and part not in word_list("spelled in capitals"):
        return pronounce(lower)
    is_acronym = part.removesuffix("s").isupper() and len(part) > 1
    if is_acronym and lower not in word_list("said in capitals"):
        is_unpronounceable = _UNPRONOUNCEABLE.search(lower) and not is_english(lower)
        if len(part) <= _LONGEST_ACRONYM or is_unpronounceable:
            return spell(part)
    is_word = _SHORT_WORD.fullmatch(lower) or (is_english(lower) and re.search("[aeiouy]", lower))
    is_abbreviation = not is_word and (len(part) <= 3 or not re.search("[aeiou]|[^y]y", lower))
    return spell(part) if is_abbreviation else pronounce(lower) or spell(part)
