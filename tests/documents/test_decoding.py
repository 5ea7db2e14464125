import io
import os
import random
from pathlib import Path

import pytest

from tts_cli.documents.decoding import decode_bytes, read_text_file, stream_text
from tts_cli.errors import TtsError

UNICODE = ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "gb18030"]


@pytest.mark.parametrize("encoding", UNICODE)
@pytest.mark.parametrize(
    "text", ["你好", "中文", "联通", "谢谢\n", "今天25℃，天气很好。\n", "a,b\n1,2\n"]
)
def test_encodings_are_detected(text: str, encoding: str) -> None:
    assert decode_bytes(text.encode(encoding), name="input") == text


@pytest.mark.parametrize("encoding", ["big5", "gbk"])
@pytest.mark.parametrize("text", ["你好", "謝謝", "銀行在哪裡？"])
def test_traditional_text_is_detected(text: str, encoding: str) -> None:
    assert decode_bytes(text.encode(encoding), name="input") == text


@pytest.mark.parametrize(
    "text", ["hi", "1234", "ni3 hao3", "nǐ hǎo", "café", "😀", "a@b.cn", "3~5"]
)
def test_short_utf8_stays_utf8(text: str) -> None:
    assert decode_bytes(text.encode(), name="input") == text


def test_line_ends_are_normalized_across_blocks() -> None:
    data = b"a" * 65535 + "\r\n好\r好".encode()
    assert "".join(stream_text(io.BytesIO(data), name="input")) == "a" * 65535 + "\n好\n好"


def test_legacy_text_after_much_ascii() -> None:
    text = "plain text\n" * 9000 + "你好，世界"
    assert "".join(stream_text(io.BytesIO(text.encode("gbk")), name="input")) == text


def test_the_option_overrides_the_guess() -> None:
    assert decode_bytes("你好".encode("gbk"), "big5", name="input") == "斕疑"


@pytest.mark.parametrize(
    "data", [b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR\0\0\0\x01", random.Random(1).randbytes(500), bytes(64)]
)
def test_binary_is_refused(data: bytes) -> None:
    with pytest.raises(TtsError, match=r"^picture.*UTF-8"):
        decode_bytes(data, name="picture")


def test_damage_is_reported_with_its_line() -> None:
    with pytest.raises(TtsError, match="line 31: not valid utf-8"):
        decode_bytes("你好，世界。\n".encode() * 30 + b"\xff", name="input")


@pytest.mark.parametrize("encoding", ["klingon", "base64"])
def test_unknown_encodings_are_refused(encoding: str) -> None:
    with pytest.raises(TtsError, match="unknown encoding"):
        decode_bytes(b"a", encoding, name="input")


def test_a_pipe_says_when_it_is_quiet() -> None:
    reading, writing = os.pipe()
    with open(reading, "rb") as source, open(writing, "wb", buffering=0) as sink:
        chunks = stream_text(source, name="pipe")
        sink.write("你好\n".encode())
        assert [next(chunks), next(chunks)] == ["你好\n", ""]
        sink.write("再见".encode())
        sink.close()
        assert list(chunks) == ["再见"]


def test_files_that_cannot_be_read(tmp_path: Path) -> None:
    path = tmp_path / "text"
    with pytest.raises(TtsError, match="cannot read"):
        read_text_file(path, max_bytes=3)
    path.write_text("four")
    with pytest.raises(TtsError, match="limit of 3 bytes"):
        read_text_file(path, max_bytes=3)
