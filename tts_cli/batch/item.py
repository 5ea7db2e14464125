"""One sound file that a batch is to make."""

from typing import Any, NamedTuple

from tts_cli.audio.encoding import Tags


class Item(NamedTuple):
    name: str  # of its sound file, under the output folder, without an extension
    text: str
    source: str
    line: int
    problem: str = ""
    speech: tuple[tuple[str, Any], ...] = ()  # the options of its own row
    pinyin: str = ""  # which settles its reading
    tags: Tags = ()  # of a chapter

    @property
    def title(self) -> str:
        return dict(self.tags).get("title", "")
