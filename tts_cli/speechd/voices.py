"""Choosing an installed voice for a client's settings. None is ever downloaded."""

import re
import subprocess
import sys
from contextlib import suppress
from pathlib import Path
from subprocess import DEVNULL

from tts_cli.building.opening import open_voice
from tts_cli.errors import TtsError
from tts_cli.reporting import Reporter
from tts_cli.speechd.messages import Settings
from tts_cli.voices.cache import VoiceCache
from tts_cli.voices.catalog import (
    RECORDED_DEFAULTS,
    SHIPPED,
    fallback_name,
    installed_names,
    is_present,
    unknown_voice,
)
from tts_cli.voices.interface import Voice

_HIGHEST_MALE_HZ = 135  # of the bottom of a voice's range
_DEFAULT_LINE = r'(?im)^[ \t]*DefaultVoice[ \t]+"([^"\n]+)"'
_TYPE_LINE = r'(?im)^[ \t]*AddVoice[ \t]+"[^"\n]*"[ \t]+"(\w+)"[ \t]+"([^"\n]+)"'


class Voices:
    def __init__(self, configuration: Path | None, default: str | None) -> None:
        """Read the configuration file, which the server names even if it does not exist."""
        text = ""
        with suppress(OSError):
            text = configuration.read_text("utf-8-sig", "replace") if configuration else ""
        self._defaults = [*re.findall(_DEFAULT_LINE, text), *filter(None, [default])]
        self._by_type = {kind.lower(): name for kind, name in re.findall(_TYPE_LINE, text)}
        self.cache = VoiceCache(self._open, self._reindex_in_background)
        self._rebuilding: dict[str, subprocess.Popen[bytes]] = {}

    def names(self) -> list[str]:
        """Return the names that clients are offered, the default first."""
        installed = [*installed_names(), fallback_name()]
        wanted = dict.fromkeys([*self._defaults, *RECORDED_DEFAULTS, *installed])
        return [name for name in wanted if name in installed]

    def choose(self, settings: Settings) -> str:
        names, kind = self.names(), settings.get("voice", "male1").lower()
        for name in (settings.get("synthesis_voice"), self._by_type.get(kind)):
            if name in names or name in SHIPPED:
                return name
        # A client with no preference says male1.
        if kind == "male1" or "male" not in kind:
            return names[0]
        fitting = [name for name in names if self._is_female(name) == ("female" in kind)] or names
        return fitting[(int(kind[-1]) - 1 if kind[-1] in "123" else 0) % len(fitting)]

    def _open(self, name: str | None, reporter: Reporter) -> Voice:
        name = name or fallback_name()
        if not is_present(name):
            raise unknown_voice(name)
        return open_voice(name, reporter, self._reindex_in_background)

    def _reindex_in_background(self, stale: Voice, reporter: Reporter) -> Voice:
        """Start another process to rebuild the index, and raise so that the fallback speaks."""
        rebuilding = self._rebuilding.get(stale.name)
        if rebuilding is None or rebuilding.poll() == 0:
            command = [sys.executable, "-P", "-m", "tts_cli", "voice", "rebuild", stale.name]
            self._rebuilding[stale.name] = subprocess.Popen(command, stdin=DEVNULL, stdout=DEVNULL)
        raise TtsError(f"the index of {stale.name} is being rebuilt; {fallback_name()} stands in")

    def _is_female(self, name: str) -> bool | None:
        try:
            return self.cache.find(name).description.low_hz > _HIGHEST_MALE_HZ
        except TtsError:
            return None
