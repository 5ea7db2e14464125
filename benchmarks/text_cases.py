"""Checks the front end against tables of inputs and their right readings.

    python -m benchmarks.text_cases TABLE.tsv...

A table has the columns `kind`, `input`, and `readings` (normalized text) or `spoken` (pinyin).
`a|b` separates whole readings that are all right, and `a/b` does so for one syllable.
"""

import csv
import sys
from pathlib import Path

from tts_cli.text.frontend import read_line


def normalized_mismatch(text: str, readings: str) -> str | None:
    found = "".join(filter(str.isalnum, "".join(each.normalized for each in read_line(text))))
    return None if found in readings.split("|") else found


def spoken_mismatch(text: str, readings: str) -> str | None:
    found = [syllable.spoken for each in read_line(text) for syllable in each.syllables]
    for reading in readings.split("|"):
        wanted = [choices.split("/") for choices in reading.split()]
        if len(wanted) == len(found) and all(map(list.__contains__, wanted, found)):
            return None
    return " ".join(found)


def check(path: Path) -> bool:
    with path.open(encoding="utf-8", newline="") as file:
        rows = list(csv.DictReader(file, delimiter="\t", quoting=csv.QUOTE_NONE))
    column = "spoken" if "spoken" in rows[0] else "readings"
    mismatch = spoken_mismatch if column == "spoken" else normalized_mismatch
    wrong = 0
    for row in rows:
        if (found := mismatch(row["input"], row[column])) is not None:
            print(f"{row['input']}: {found}, not {row[column]}")
            wrong += 1
    print(f"{path.name}: {len(rows) - wrong} of {len(rows)} rows right")
    return not wrong


if __name__ == "__main__":
    results = [check(Path(name)) for name in sys.argv[1:]]
    sys.exit(0 if all(results) else 1)
