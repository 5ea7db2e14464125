"""Splitting chained Ogg files into links, since the decoder stops after the first."""

from itertools import pairwise

from tts_cli.audio.mp3_frames import Content, Run

_HEADER_BYTES = 27
_BEGINS_STREAM = 2


def links_of(content: Content) -> list[Run]:
    """Return the links, or none for another format. Streams that begin together are one link."""
    starts, place, was_first = [], 0, False
    while (header := content[place : place + _HEADER_BYTES])[:4] == b"OggS" and header[26:]:
        is_first = bool(header[5] & _BEGINS_STREAM)
        if is_first and not was_first:
            starts.append(place)
        body = place + _HEADER_BYTES + header[26]
        place, was_first = body + sum(content[place + _HEADER_BYTES : body]), is_first
    return [Run(b"", start, stop) for start, stop in pairwise([*starts, len(content)])]
