"""One raw recording on its way into a voice."""

from typing import NamedTuple

from tts_cli.dsp.arrays import Floats
from tts_cli.voices.concatenative.marks.shipped import ShippedMarks


class Recording(NamedTuple):
    label: str  # how the user knows it: a file's name
    content: bytes | Floats  # a sound file, or samples at the voices' rate
    marks: ShippedMarks | None = None
    own_marks: Floats | None = None  # a person's, which count as corrected
    own_cuts: bytes = b""  # a person's TextGrid of a word
    is_pinned: bool = False  # a recipe can bring back these very samples
