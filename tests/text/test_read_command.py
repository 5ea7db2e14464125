import json
import subprocess
import sys
from collections.abc import Callable
from typing import Any

import pytest

Cli = Callable[..., Any]


@pytest.mark.parametrize(
    ("format_name", "output"),
    [
        ("normalized", "你好，一点儿。\n\n两个\n"),
        ("pinyin", "ni3 hao3 yi1 dianr3\n\nliang3 ge4\n"),
        ("spoken", "ni2 hao3 yi4 dianr3\n\nliang3 ge4\n"),
    ],
)
def test_one_line_for_each_line(cli: Cli, format_name: str, output: str) -> None:
    result = cli("read", "--format", format_name, stdin="你好，一点儿。\r\n\r\n2个".encode("gbk"))
    assert (result.returncode, result.out, result.err) == (0, output, "")


def test_ssml_over_many_lines_has_offsets_in_each_line(cli: Cli) -> None:
    result = cli("read", "--format", "json", stdin="<speak>\n<s>银\n 行</s>\n你\n</speak>".encode())
    lines = [json.loads(line)["syllables"] for line in result.out.splitlines()]
    found = [[(each["spoken"], each["start"], each["end"]) for each in line] for line in lines]
    assert found == [[], [("yin2", 3, 4)], [("hang2", 1, 2)], [("ni3", 0, 1)], []]


def test_unread_pieces_are_named(cli: Cli) -> None:
    result = cli("read", "好😀")
    assert (result.returncode, result.out) == (0, "hao3\n")
    assert "😀" in result.err


def test_a_missing_dictionary_fails_in_one_line(cli: Cli) -> None:
    result = cli("read", "--dictionary", "no-such-file", stdin=b"")
    assert (result.returncode, result.err.count("\n")) == (1, 1)


def test_reading_imports_nothing_heavy() -> None:
    program = (
        "import sys; from tts_cli.text.frontend import read_line; [*read_line('iPhone有2个')];"
        "print({'jieba', 'pypinyin', 'opencc', 'numpy', 'scipy'} & sys.modules.keys())"
    )
    assert subprocess.check_output([sys.executable, "-c", program], text=True) == "set()\n"
