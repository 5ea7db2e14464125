"""The cache of open voices, and the one rule for when a voice is opened anew."""

import threading
import time
from collections.abc import Callable
from contextlib import suppress
from typing import Any, NamedTuple

from tts_cli.errors import TtsError
from tts_cli.reporting import Reporter
from tts_cli.voices.catalog import find_voice
from tts_cli.voices.description import read_description
from tts_cli.voices.interface import Voice

Opener = Callable[[str | None, Reporter], Voice]  # None names the default voice
Reindexer = Callable[[Voice, Reporter], Voice]
_RECHECK_AFTER_S = 5.0


class _Entry(NamedTuple):
    voice: Voice
    stamp: int | None  # None until it is opened
    checked_at_s: float


class VoiceCache:
    """Every few seconds a voice in use is compared with its files, and reopened if they changed.

    So corrected marks are heard without a restart. The cache is an Opener itself.
    """

    def __init__(self, opener: Opener, reindexer: Reindexer) -> None:
        self._opener, self._reindexer = opener, reindexer
        self._entries: dict[str | None, _Entry] = {}
        self._lock = threading.Lock()

    def __call__(self, name: str | None, reporter: Reporter) -> Voice:
        """Return the voice, ready to speak."""
        with self._lock:
            entry, now_s = self._entries.get(name), time.monotonic()
            if entry and entry.stamp is not None:
                if now_s - entry.checked_at_s < _RECHECK_AFTER_S:
                    return entry.voice
                if not _has_changed(entry):
                    return self.keep(name, entry.voice)
            return self.keep(name, self._opener(name, reporter))

    def find(self, name: str | None) -> Voice:
        """Return the voice for planning, without installing or opening it."""
        with self._lock:
            if name not in self._entries:
                self._entries[name] = _Entry(find_voice(name), None, 0)
            return self._entries[name].voice

    def reindex(self, stale: Voice, reporter: Reporter) -> None:
        """Replace a voice that raised StaleIndexError."""
        with self._lock:
            if names := [name for name, entry in self._entries.items() if entry.voice is stale]:
                for name in names:
                    del self._entries[name]  # so that it is opened anew if this fails
                fresh = self._reindexer(stale, reporter)
                for name in names:
                    self.keep(name, fresh)

    def __reduce__(self) -> tuple[Any, ...]:
        # A spawned worker maps the voices' files for itself.
        return VoiceCache, (self._opener, self._reindexer)

    def keep(self, name: str | None, voice: Voice) -> Voice:
        """Remember an open voice under this name, and return it."""
        self._entries[name] = _Entry(voice, voice.stamp, time.monotonic())
        return voice


def _has_changed(entry: _Entry) -> bool:
    """Return False also for a voice that was removed or damaged: it speaks on as it was."""
    voice = entry.voice
    with suppress(TtsError, OSError):
        about = read_description(voice.folder)
        return about != voice.description or voice.read_stamp() != entry.stamp
    return False
