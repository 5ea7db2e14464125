"""The frames of an MP3 file, and the Xing frame that says how many there are.

The decoder stops at the length that the first Xing frame states, or else at a guess.
"""

import mmap
import re
import struct
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

Content = bytes | mmap.mmap

# By whether it is MPEG-1, and by the header's number.
BIT_RATES_KBPS = {
    True: (0, 32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320, 0),
    False: (0, 8, 16, 24, 32, 40, 48, 56, 64, 80, 96, 112, 128, 144, 160, 0),
}
_RATES_HZ = {3: (44100, 48000, 32000), 2: (22050, 24000, 16000), 0: (11025, 12000, 8000)}
_ENCODER_DELAY = 576  # LAME's, in samples
_SURE_FRAMES = 3  # in a row; fewer happen by chance in a picture
_CANDIDATE = re.compile(rb"\xff[\xe2\xe3\xf2\xf3\xfa\xfb]|ID3[\x02-\x04]")


class Frame(NamedTuple):
    size: int
    rate_hz: int
    channels: int
    samples: int
    tag_offset: int


class Run(NamedTuple):
    """Adjacent frames of one kind, as a byte range. With `head` in front, they are a sound file."""

    head: bytes
    start: int
    stop: int


@lru_cache(maxsize=1024)
def frame_of(header: bytes) -> Frame | None:
    """Return the layer III frame that a four-byte header describes, or None."""
    if len(header) < 4 or header[0] != 0xFF or header[1] & 0xE6 != 0xE2:
        return None
    version, rate_number = header[1] >> 3 & 3, header[2] >> 2 & 3
    is_first, is_mono = version == 3, header[3] >> 6 == 3
    if version == 1 or rate_number == 3 or not (kbps := BIT_RATES_KBPS[is_first][header[2] >> 4]):
        return None
    rate_hz, samples = _RATES_HZ[version][rate_number], 1152 if is_first else 576
    side_bytes = (17 if is_mono else 32) if is_first else (9 if is_mono else 17)
    size = 125 * samples * kbps // rate_hz + (header[2] >> 1 & 1)
    return Frame(size, rate_hz, 2 - is_mono, samples, 4 + side_bytes)


def runs_of(content: Content) -> Iterator[Run]:
    """Yield an MP3 file's runs: several if it is joined or damaged, none for another format."""
    place = _after_tags(content, 0)
    if re.fullmatch(rb"[\w.]{4}", content[place : place + 4]):  # RIFF, OggS, fLaC and their like
        return
    while found := _CANDIDATE.search(content, place):
        place = found.start()
        if _starts_run(content, place):
            yield (run := _run_at(content, place))
            place = run.stop
        else:
            place = max(_after_tags(content, place), place + 1)


def xing_frame(header: bytes, frames: int, size: int, samples: int | None = None) -> bytes:
    """Return a Xing frame for `frames` of `size` bytes in all; with `samples`, LAME's Info."""
    if samples is None:
        header = bytes([*header[:2], 0x90 | header[2] & 0x0C, header[3]])  # large enough
    header = bytes([0xFF, header[1] | 1, header[2] & 0xFC, header[3]])  # no checksum, no padding
    frame = frame_of(header)
    assert frame
    counts = struct.pack(">III", 3, frames, min(size + frame.size, 0xFFFFFFFF))
    name = b"Xing" if samples is None else b"Info"
    made = header.ljust(frame.tag_offset, b"\0") + name + counts
    if samples is not None:
        padding = frames * frame.samples - _ENCODER_DELAY - samples
        gaps = (_ENCODER_DELAY << 12 | min(max(padding, 0), 0xFFF)).to_bytes(3)
        made += b"LAME3.100\x01".ljust(21, b"\0") + gaps + bytes(4) + counts[-4:] + bytes(2)
        made += _checksum(made).to_bytes(2)
    return made.ljust(frame.size, b"\0")


def _run_at(content: Content, start: int) -> Run:
    first = frame_of(content[start : start + 4])
    assert first
    body = place = start + first.size * _is_tag(content, start, first)
    count = 0
    while (frame := frame_of(content[place : place + 4])) and frame[1:] == first[1:]:
        if place + frame.size > len(content) or (count and _is_tag(content, place, frame)):
            break
        count, place = count + 1, place + frame.size
    stated = content[start + first.tag_offset + 7 : start + first.tag_offset + 12]
    if body > start and stated[:1] and stated[0] & 1 and int.from_bytes(stated[1:]) == count:
        return Run(b"", start, place)
    return Run(xing_frame(content[start : start + 4], count, place - body), body, place)


def _is_tag(content: Content, place: int, frame: Frame) -> bool:
    return content[place + frame.tag_offset : place + frame.tag_offset + 4] in (b"Xing", b"Info")


def _starts_run(content: Content, place: int) -> bool:
    first = frame_of(content[place : place + 4])
    for count in range(_SURE_FRAMES):
        if count > 1 and place == len(content):
            break
        frame = frame_of(content[place : place + 4])
        if not (first and frame and frame[1:] == first[1:]):
            return False
        place += frame.size
    return place <= len(content)


def _after_tags(content: Content, place: int) -> int:
    while (head := content[place : place + 10])[:3] == b"ID3" and len(head) == 10:
        if max(head[6:]) > 0x7F:
            break
        place += 10 + sum(byte << 7 * power for power, byte in enumerate(head[:5:-1]))
    return place


def _checksum(data: bytes) -> int:
    """Return the CRC-16 of LAME's tag."""
    total = 0
    for byte in data:
        total ^= byte
        for _ in range(8):
            total = total >> 1 ^ 0xA001 * (total & 1)
    return total
