"""The front door: opening a voice, which is installed when it is first needed."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

from tts_cli.reporting import QUIET, Reporter
from tts_cli.voice.bank.index import Index, read_index
from tts_cli.voice.catalog import describe_voice, installed_default, is_installed, voice_dir
from tts_cli.voice.description import Description, read_description


@dataclass(frozen=True)
class Voice:
    name: str
    description: Description
    index: Index


def open_voice(name: str | None = None, reporter: Reporter = QUIET) -> Voice:
    """Open a voice, installing a known one and rebuilding a stale index if need be."""
    name = name or installed_default()
    if name is None or not is_installed(name):
        from tts_cli.voice.install import install_default, install_known

        if name is None:
            name = install_default(reporter)
        else:
            install_known(name, reporter=reporter)
    folder = voice_dir(name)
    description = read_description(folder)
    index = read_index(folder)
    if index is None:
        from tts_cli.voice.bank.rebuild import refresh_index

        index = refresh_index(folder, reporter)
    return Voice(name, description, index)


class Cast:
    """The voices of one text, each opened when it first speaks. None names the main one."""

    def __init__(
        self, main: str | None, opener: Callable[[str | None, Reporter], Voice], reporter: Reporter
    ) -> None:
        self._main, self._opener, self._reporter = main, opener, reporter
        self._voices: dict[str | None, Voice] = {}
        self._ranges_hz: dict[str | None, tuple[float, float]] = {}
        self._named_lacking: set[str] = set()

    def open(self, name: str | None) -> Voice:
        if name not in self._voices:
            voice = self._voices[name] = self._opener(name or self._main, self._reporter)
            self._ranges_hz[name] = voice.description.low_hz, voice.description.high_hz
        return self._voices[name]

    def range_hz(self, name: str | None) -> tuple[float, float]:
        """This installs nothing."""
        if name not in self._ranges_hz:
            description = describe_voice(name or self._main)
            self._ranges_hz[name] = description.low_hz, description.high_hz
        return self._ranges_hz[name]

    def index_for(self, name: str | None, syllables: Iterable[str]) -> Index:
        """Each syllable whose sounds the voice lacks gets one note."""
        voice = self.open(name)
        unnamed = voice.index.lacking - self._named_lacking
        if unnamed and (lacking := unnamed & {syllable[:-1] for syllable in syllables}):
            self._named_lacking |= lacking
            self._reporter.note(
                f"{voice.name} lacks the sounds of {' '.join(sorted(lacking))}, "
                "so others stand in; record them"
            )
        return voice.index
