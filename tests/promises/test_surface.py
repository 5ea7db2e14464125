"""A program written against any release keeps working. Each release's list is never edited."""

from pathlib import Path

from promises.surface import surface


def test_all_that_was_released_is_still_there(gcin):
    lists = sorted(Path(__file__).parent.glob("*/surface.txt"))
    promised = {line for path in lists for line in path.read_text("utf-8").splitlines()}
    assert len(promised) > 600
    assert sorted(promised - surface()) == []
