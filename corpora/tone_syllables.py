"""Labelled isolated syllables, for fitting and measuring the tone recognizer."""

import zlib
from pathlib import Path
from typing import NamedTuple

from tts_cli.analysis.tones.contour import Contour, syllable_contour
from tts_cli.audio.reading import SOUND_SUFFIXES, read_mono
from tts_cli.errors import TtsError
from tts_cli.voices.concatenative.file_names import (
    syllable_of_audio_cmn_file,
    syllable_of_file,
    syllable_of_gcin_file,
)

RATE_HZ = 16_000


class Labelled(NamedTuple):
    path: Path
    syllable: str

    @property
    def tone(self) -> int:
        return int(self.syllable[-1])

    @property
    def is_held_out(self) -> bool:
        """A third of the syllables, in all their tones and voices, take no part in fitting."""
        return zlib.crc32(self.syllable[:-1].encode()) % 3 == 0

    def contour(self) -> Contour | None:
        try:
            return syllable_contour(read_mono(self.path, RATE_HZ, longest_s=10), RATE_HZ)
        except TtsError:
            return None


def labelled_syllables(folder: Path, *, gcin_file: str = "3.ogg") -> list[Labelled]:
    """From gcin-voice's `ogg` folder, audio-cmn's, or a voice's `units`; tones 1 to 4 only."""
    if paths := sorted(folder.glob(f"*/{gcin_file}")):
        names = [syllable_of_gcin_file(path.with_name("3.ogg")) for path in paths]
    else:
        paths = sorted(path for path in folder.iterdir() if path.suffix in SOUND_SUFFIXES)
        names = [
            (syllable_of_audio_cmn_file if path.name.startswith("cmn-") else syllable_of_file)(path)
            for path in paths
        ]
    pairs = zip(paths, names, strict=True)
    return [Labelled(path, name) for path, name in pairs if name and name[-1] in "1234"]
