import re
from functools import cache
from pathlib import Path

import pytest

from tts_cli.language import compiler
from tts_cli.language.lexicon import lexicon, load_lexicon
from tts_cli.language.pinyin import parse_syllable
from tts_cli.language.tables import grouped_rows, rows, table_path
from tts_cli.text.pronunciation.polyphones import OPEN_RULES

compile_once = cache(compiler.compile_sections)


@pytest.fixture
def compilations(monkeypatch: pytest.MonkeyPatch) -> list[None]:
    """Counts the compilations. They share one result, as each takes seconds."""
    calls: list[None] = []

    def compile_sections(**sources: Path) -> list[bytes]:
        calls.append(None)
        return compile_once(**sources)

    monkeypatch.setattr(compiler, "compile_sections", compile_sections)
    return calls


def test_lookups() -> None:
    words = lexicon()
    assert words.tag_and_readings("银行") == ("n", ["yin2", "hang2"])
    assert words.readings("行")[:1] == ["xing2"]
    assert not words.find("银银")
    assert words.simplify("銀行𠮷") == "银行𠮷"


def test_the_cache_is_reused(tmp_path: Path, compilations: list[None]) -> None:
    load_lexicon(tmp_path)
    next(tmp_path.iterdir()).touch()
    load_lexicon(tmp_path)
    assert len(compilations) == 1


@pytest.mark.parametrize("kept", [0, 20, 100_000])
@pytest.mark.parametrize("same_size", [False, True])
def test_a_damaged_cache_is_rebuilt(
    tmp_path: Path, compilations: list[None], kept: int, same_size: bool
) -> None:
    load_lexicon(tmp_path)
    (path,) = tmp_path.iterdir()
    content = path.read_bytes()
    path.write_bytes(content[:kept].ljust(len(content) * same_size, b"\0"))
    assert load_lexicon(tmp_path).readings("银行") == ["yin2", "hang2"]
    assert len(compilations) == 2


@pytest.mark.usefixtures("compilations")
def test_it_works_without_a_cache(tmp_path: Path) -> None:
    (tmp_path / "file").touch()
    assert load_lexicon(tmp_path / "file" / "cache").find("银行")


def test_every_syllable_in_the_tables_is_one() -> None:
    names = "readings", "terms", "verse", "polyphones", "english", "traditional", "context_weights"
    for name in names:
        for key, items in rows(name):
            if key == OPEN_RULES:  # checksums
                continue
            for syllable in re.findall(r"(?<![^ ])[a-z]+[0-9]", f"{key} {items}"):
                toned = syllable.replace("0", "5") if name == "english" else syllable
                assert parse_syllable(syllable) == toned, (name, key)


def test_every_character_has_speakable_readings() -> None:
    readings = {chr(code): lexicon().readings(chr(code)) for code in range(0x3400, 0xA000)}
    assert all(readings[chr(code)] for code in range(0x4E00, 0x9FA6) if _is_in_gb2312(chr(code)))
    assert sum(map(bool, readings.values())) > 26_000
    for reading in {reading for own in readings.values() for reading in own}:
        assert parse_syllable(reading) == reading


def _is_in_gb2312(character):
    return bool(character.encode("gb2312", errors="ignore"))


def test_corrected_words_hold_their_character() -> None:
    for key, words in rows("readings"):
        assert all(key[0] in word for word in words.split()), key


def test_every_class_that_a_rule_names_exists() -> None:
    named = re.findall(r"(?<=[,<>=])\$(\w+)", Path(table_path("polyphones")).read_text("utf-8"))
    assert {name.replace("_", " ") for name in named} <= grouped_rows("classes").keys()
