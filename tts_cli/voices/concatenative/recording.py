"""A raw recording to be added to a voice, with any marks and cuts that came with it."""

from typing import NamedTuple

from tts_cli.dsp.arrays import Floats
from tts_cli.voices.concatenative.marks.shipped import ShippedMarks


class Recording(NamedTuple):
    label: str  # how the user knows it: a file's name
    content: bytes | Floats  # a sound file, or samples at the voices' rate
    marks: ShippedMarks | None = None
    own_marks: Floats | None = None  # manual ones, which count as corrected
    own_cuts: bytes = b""  # a manual TextGrid of a word
    is_pinned: bool = False  # it matches a recipe's checksum, so it can be fetched again
