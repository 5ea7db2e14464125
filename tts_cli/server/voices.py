"""The installed voices, kept open. No request can make the server download one."""

import threading
import time

from tts_cli.errors import TtsError
from tts_cli.reporting import Reporter
from tts_cli.studio.opening import open_voice
from tts_cli.voice.catalog import installed_names, is_installed
from tts_cli.voice.opened import AnyVoice

_RECHECK_AFTER_S = 5.0

# Clients written for OpenAI must name one of its voices; each means our default.
_OPENAI_VOICES = (
    "alloy", "ash", "ballad", "cedar", "coral", "echo", "fable", "marin", "nova", "onyx", "sage",
    "shimmer", "verse", "default",
)  # fmt: skip


class Voices:
    """An opener for Synthesizer."""

    def __init__(self, default: str | None, reporter: Reporter) -> None:
        voice = open_voice(default, reporter)
        self.default = voice.name
        self._open = {voice.name: (voice, time.monotonic())}
        self._lock = threading.Lock()

    def __call__(self, name: str | None, reporter: Reporter) -> AnyVoice:
        name = name or self.default
        if not is_installed(name):
            if name not in _OPENAI_VOICES:
                raise TtsError(
                    f"no voice {name!r} is installed; choose one of: {', '.join(installed_names())}"
                )
            name = self.default
        with self._lock:
            # Opened anew now and then, so that corrected marks are heard without a restart.
            if name not in self._open or time.monotonic() - self._open[name][1] > _RECHECK_AFTER_S:
                self._open[name] = open_voice(name, reporter), time.monotonic()
            return self._open[name][0]
