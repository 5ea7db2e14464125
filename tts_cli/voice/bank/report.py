"""What came of building a voice."""

from typing import NamedTuple

from tts_cli.language.pinyin import SYLLABLES


class Report(NamedTuple):
    names: list[str]  # of the usable units, those cut from words too
    newly_marked: int
    corrected: int  # recordings whose marks or cuts a person made or changed
    problems: list[str]
    words: int = 0

    @property
    def coverage(self) -> str:
        missing = sorted(SYLLABLES - {name[:-1] for name in self.names})
        listed = " ".join(missing[:30]) + (" ..." if len(missing) > 30 else "")
        return (
            f"{len(self.names)} units{f' from {self.words} words' if self.words else ''} "
            f"cover {len(SYLLABLES) - len(missing)} of "
            f"{len(SYLLABLES)} syllables" + (f"; assembled from parts: {listed}" if missing else "")
        )
