"""The front door: opening a voice, which is installed when it is first needed."""

from dataclasses import dataclass
from pathlib import Path

from tts_cli.errors import TtsError
from tts_cli.reporting import QUIET, Reporter
from tts_cli.voice.bank.index import Index, read_index
from tts_cli.voice.catalog import FORMANT, installed_default, is_installed, voice_dir
from tts_cli.voice.description import Description, read_description
from tts_cli.voice.models import model_paths


@dataclass(frozen=True)
class Voice:
    """One of syllables."""

    name: str
    description: Description
    index: Index


@dataclass(frozen=True)
class StatisticalVoice:
    name: str
    description: Description
    models: dict[str, Path]  # by emotion, the usual one first


AnyVoice = Voice | StatisticalVoice


def open_voice(name: str | None = None, reporter: Reporter = QUIET) -> AnyVoice:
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
    if description.is_statistical:
        return StatisticalVoice(name, description, model_paths(folder))
    index = read_index(folder)
    if index is None:
        from tts_cli.voice.bank.rebuild import refresh_index

        index = refresh_index(folder, reporter)
    return Voice(name, description, index)


def open_syllable_voice(reporter: Reporter) -> Voice:
    """The default voice if it is one of syllables, and else the formant voice."""
    for name in (None, FORMANT):
        if isinstance(voice := open_voice(name, reporter), Voice):
            return voice
    raise TtsError("a voice of syllables is needed; run: mandarin-tts voice install gcin")
