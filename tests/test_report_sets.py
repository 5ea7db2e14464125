"""The sets on which figures are reported share no text with training data, tables or tests."""

import re
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
REPORT_SETS = ["fresh-spoken.tsv", "fresh-normalized.tsv", "everyday.txt", "mixed.txt"]
DEVELOPMENT_FILES = [
    "fitting/labelled/*",
    "tts_cli/language/data/*",
    "tts_cli/building/banks/sentences.txt",
    "benchmarks/tuning.txt",
    "benchmarks/mixed.txt",
    "tests/**/*.py",
    "tests/**/*.tsv",
]
# Shorter clauses are often stock phrases that any two writers share. Seven characters are about
# four words, or one line of verse. Whole sentences count at any length.
MIN_CLAUSE_CHARS = 7

_PINYIN_LABEL = re.compile(r"(?<=[\u3400-\u9fff])[a-zü]+[1-5]")
# ASCII marks between digits belong to a number, as in 1,200 and 8:30.
_CLAUSE_END = re.compile(r"[，。！？；：、…—]|[,!?;:](?!\d)")


def letters_and_digits(text: str) -> str:
    return re.sub(r"[\W_]+", "", text).casefold()


def report_sentences(name: str) -> dict[int, str]:
    """Return the reported sentences of a benchmark file, by line number."""
    lines = list(enumerate((ROOT / "benchmarks" / name).read_text("utf-8").splitlines(), 1))
    rows = lines[2::2] if name == "mixed.txt" else lines[1:]
    return {number: row.split("\t")[1] if name.endswith(".tsv") else row for number, row in rows}


def development_texts(root: Path) -> dict[str, str]:
    """Return the text of each file that is fitted, tuned or tested on, ready for comparison."""
    texts = {}
    for pattern in DEVELOPMENT_FILES:
        for path in filter(Path.is_file, root.glob(pattern)):
            name, text = path.relative_to(root).as_posix(), path.read_text("utf-8")
            if name == "benchmarks/mixed.txt":
                text = "".join(text.splitlines()[1::2])
            elif name.startswith("fitting/labelled/"):
                text = _PINYIN_LABEL.sub("", text)
            # Line ends go too, because verse and long strings are split over lines.
            texts[name] = letters_and_digits(text)
    return texts


def files_sharing(sentence: str, texts: dict[str, str]) -> list[str]:
    """Return the names of the texts that contain the sentence or a long clause of it."""
    clauses = map(letters_and_digits, _CLAUSE_END.split(sentence))
    parts = {letters_and_digits(sentence), *(c for c in clauses if len(c) >= MIN_CLAUSE_CHARS)}
    return [name for name, text in texts.items() if any(part in text for part in parts)]


def plant(root: Path, name: str, content: str) -> dict[str, str]:
    """Write a file under root, and return the development texts found there."""
    (root / name).parent.mkdir(parents=True, exist_ok=True)
    (root / name).write_text(content, "utf-8")
    return development_texts(root)


@pytest.fixture(scope="module")
def texts():
    return development_texts(ROOT)


@pytest.mark.parametrize("name", REPORT_SETS)
def test_report_set_shares_no_sentence_or_long_clause(name, texts):
    sentences = report_sentences(name)
    # Only line numbers are shown, so that a row can be replaced without being read.
    leaks = {
        line: files for line, text in sentences.items() if (files := files_sharing(text, texts))
    }
    assert len(sentences) >= 40
    assert not leaks, f"Replace these lines of {name} with newly written ones: {leaks}"


@pytest.mark.parametrize("pattern", DEVELOPMENT_FILES)
def test_every_pattern_finds_files(pattern):
    assert any(ROOT.glob(pattern))


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("fitting/labelled/readings.txt", "紫色的de5长chang2颈鹿，会修Wi-Fi。"),
        ("fitting/labelled/phrasing.txt", "紫色的 长颈鹿|会修 WiFi。"),
        ("fitting/labelled/verse.txt", "紫色的长颈鹿\n会修wifi\n"),
        ("tts_cli/language/data/readings.txt", "长 chang2: 长短 紫色的长颈鹿会修WiFi"),
        ("tts_cli/building/banks/sentences.txt", "听说紫色的长颈鹿会修WiFi呢！"),
        ("benchmarks/tuning.txt", "# Header\n紫色的长颈鹿会修WiFi？"),
        ("benchmarks/mixed.txt", "# Header\n紫色的长颈鹿会修WiFi。\n别的句子。"),
        ("tests/test_planted.py", 'say(\n    "紫色的长颈鹿"\n    "会修WiFi"\n)'),
        ("tests/text/planted.tsv", "kind\t紫色的长颈鹿会修WiFi\tzi3 se4"),
    ],
)
def test_planted_sentence_is_caught(tmp_path, name, content):
    assert files_sharing("紫色的长颈鹿，会修WiFi。", plant(tmp_path, name, content)) == [name]


@pytest.mark.parametrize("name", REPORT_SETS)
def test_planted_row_of_each_report_set_is_caught(tmp_path, name):
    sentence = max(report_sentences(name).values(), key=len)
    labelled = re.sub(r"(?<=[\u4e00-\u9fff])", "de5 ", sentence)
    assert files_sharing(sentence, plant(tmp_path, "fitting/labelled/planted.txt", labelled))


@pytest.mark.parametrize(
    ("sentence", "shared"),
    [
        ("没想到，河马在月球打鼓。", True),
        ("没想到，马在月球打鼓。", False),
        ("月球打鼓。", True),
    ],
    ids=["long clause", "short clause", "short sentence"],
)
def test_only_clauses_have_a_minimum_length(tmp_path, sentence, shared):
    texts = plant(tmp_path, "benchmarks/tuning.txt", "河马在月球打鼓，真吵。")
    assert bool(files_sharing(sentence, texts)) == shared


def test_reported_half_of_mixed_is_not_tuning_data(tmp_path):
    texts = plant(tmp_path, "benchmarks/mixed.txt", "# Header\n别的句子。\n河马在月球打鼓。")
    assert not files_sharing("河马在月球打鼓。", texts)
