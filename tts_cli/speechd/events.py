"""The module's output: replies, and each message's events in protocol order."""

import sys
import threading
from contextlib import suppress
from typing import BinaryIO

from tts_cli.audio.encoding import pcm16
from tts_cli.dsp.arrays import Floats
from tts_cli.files import write_all
from tts_cli.voices import SAMPLE_RATE_HZ

# The server reads a byte at a time, and meets our answer to STOP only after all that came before.
_BLOCK_SAMPLES = SAMPLE_RATE_HZ // 10
_PIPE_BYTES = 8192
RESUMABLE = "__spd_"  # opens the marks that the server inserts, and can resume from


class Output:
    def __init__(self, stream: BinaryIO) -> None:
        self._stream = stream
        self.lock = threading.RLock()
        if sys.platform == "linux":
            import fcntl

            with suppress(OSError):
                fcntl.fcntl(stream, fcntl.F_SETPIPE_SZ, _PIPE_BYTES)

    def send(self, lines: str | bytes) -> None:
        encoded = lines if isinstance(lines, bytes) else lines.encode(errors="replace")
        with self.lock:
            write_all(self._stream, encoded + b"\n")


class MessageEnded(Exception):
    """The message has had its last event."""


class Events:
    """The events of one message. Any thread may end it, and nothing is sent after that."""

    def __init__(self, output: Output, resumable_marks: int) -> None:
        self._output, self._resumable_marks = output, resumable_marks
        self._is_over = self._is_stopping = self._is_pausing = False
        output.send("701 BEGIN")

    def sound(self, samples: Floats) -> None:
        for start in range(0, len(samples), _BLOCK_SAMPLES):
            block = pcm16(samples[start : start + _BLOCK_SAMPLES])
            head = (
                f"705-bits=16\n705-num_channels=1\n705-sample_rate={SAMPLE_RATE_HZ}\n"
                f"705-num_samples={len(block)}\n705-big_endian=0\n705-AUDIO\0"
            )
            escaped = block.tobytes().replace(b"\x7d", b"\x7d\x5d").replace(b"\n", b"\x7d\x2a")
            self._send(head.encode() + escaped + b"\n705 AUDIO")

    def mark(self, name: str) -> None:
        with self._output.lock:
            self._send(f"700-{' '.join(name.splitlines())}\n700 INDEX MARK")
            if name.startswith(RESUMABLE):
                self._resumable_marks -= 1
                if self._is_pausing:
                    self._finish("704 PAUSE")

    def check(self) -> None:
        if self._is_over or self._is_stopping:
            raise MessageEnded

    def end(self) -> None:
        with self._output.lock:
            is_cut = "703 STOP" if self._is_stopping else self._is_pausing and "704 PAUSE"
            self._finish(is_cut or "702 END")

    def stop(self) -> None:
        self._is_stopping = True  # before the lock, which the sound would otherwise keep taking
        self.end()

    def pause(self) -> None:
        """Pause at the next mark that the server can resume from, or at once if there is none."""
        self._is_pausing = True
        if self._resumable_marks <= 0:
            self.end()

    def _send(self, lines: str | bytes) -> None:
        self.check()
        if self._is_pausing and self._resumable_marks <= 0:
            raise MessageEnded
        with self._output.lock:
            self.check()
            self._output.send(lines)

    def _finish(self, event: str) -> None:
        if not self._is_over:
            self._is_over = True
            self._output.send(event)
