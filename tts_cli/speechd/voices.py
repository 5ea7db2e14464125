"""Which voice answers a client's wish. They stay open, and none is ever downloaded."""

import re
import subprocess
import sys
from contextlib import suppress
from pathlib import Path
from subprocess import DEVNULL

from tts_cli.errors import TtsError
from tts_cli.reporting import Reporter
from tts_cli.speechd.messages import Settings
from tts_cli.studio.opening import open_voice
from tts_cli.voice.bank.index import read_index
from tts_cli.voice.catalog import (
    RECORDED_DEFAULTS,
    describe_voice,
    installed_names,
    is_installed,
    unknown_voice,
    voice_dir,
)
from tts_cli.voice.models import AVERAGE
from tts_cli.voice.opened import AnyVoice

_HIGHEST_MALE_HZ = 135  # of the bottom of a voice's range
_DEFAULT_LINE = r'(?im)^[ \t]*DefaultVoice[ \t]+"([^"\n]+)"'
_TYPE_LINE = r'(?im)^[ \t]*AddVoice[ \t]+"[^"\n]*"[ \t]+"(\w+)"[ \t]+"([^"\n]+)"'


class Voices:
    def __init__(self, configuration: Path | None, default: str | None, reporter: Reporter) -> None:
        """The server names a configuration file whether there is one or not."""
        self._reporter, text = reporter, ""
        with suppress(OSError):
            text = configuration.read_text("utf-8-sig", "replace") if configuration else ""
        self._defaults = [*re.findall(_DEFAULT_LINE, text), *filter(None, [default])]
        self._by_type = {kind.lower(): name for kind, name in re.findall(_TYPE_LINE, text)}
        self._open: dict[str, AnyVoice] = {}
        self._rebuilding: dict[str, subprocess.Popen[bytes]] = {}

    def __call__(self, name: str | None, reporter: Reporter) -> AnyVoice:
        name = name or AVERAGE
        if name not in self._open:
            # That one comes with the package.
            if name != AVERAGE and not is_installed(name):
                raise unknown_voice(name)
            self._refuse_if_stale(name)
            self._open[name] = open_voice(name, reporter)
        return self._open[name]

    def names(self) -> list[str]:
        """The default first."""
        installed = installed_names() or [AVERAGE]
        wanted = dict.fromkeys([*self._defaults, *RECORDED_DEFAULTS, *installed])
        return [name for name in wanted if name in installed]

    def choose(self, settings: Settings) -> str:
        names, kind = self.names(), settings.get("voice", "male1").lower()
        for name in (settings.get("synthesis_voice"), self._by_type.get(kind)):
            if name in names:
                return name
        # A client that has no wish says male1.
        if kind == "male1" or "male" not in kind:
            return names[0]
        fitting = [name for name in names if self._is_female(name) == ("female" in kind)] or names
        return fitting[(int(kind[-1]) - 1 if kind[-1] in "123" else 0) % len(fitting)]

    def _refuse_if_stale(self, name: str) -> None:
        """Rebuilding takes too long to be silent for, so another process does it."""
        rebuilding = self._rebuilding.get(name)
        is_due = rebuilding is None or rebuilding.poll() == 0
        if is_due and (describe_voice(name).is_statistical or read_index(voice_dir(name))):
            return
        if is_due:
            command = [sys.executable, "-P", "-m", "tts_cli", "voice", "rebuild", name]
            self._rebuilding[name] = subprocess.Popen(command, stdin=DEVNULL, stdout=DEVNULL)
        raise TtsError(f"the index of {name} is being rebuilt, so {AVERAGE} stands in")

    def _is_female(self, name: str) -> bool | None:
        try:
            voice = self._open.get(name)
            return (voice.description if voice else describe_voice(name)).low_hz > _HIGHEST_MALE_HZ
        except TtsError:
            return None
