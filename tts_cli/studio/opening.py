"""The front door: opening a voice, which is installed when it is first needed."""

from dataclasses import replace
from pathlib import Path

from tts_cli.errors import TtsError
from tts_cli.reporting import QUIET, Reporter
from tts_cli.voice.bank.index import Index, read_index
from tts_cli.voice.catalog import FORMANT, installed_default, is_installed, voice_dir
from tts_cli.voice.description import read_description
from tts_cli.voice.models import model_paths
from tts_cli.voice.opened import AnyVoice, StatisticalVoice, Voice


def open_voice(name: str | None = None, reporter: Reporter = QUIET) -> AnyVoice:
    """Open a voice, installing a known one and rebuilding a stale index if need be."""
    name = name or installed_default()
    if name is None or not is_installed(name):
        from tts_cli.studio.install import install_default, install_known

        if name is None:
            name = install_default(reporter)
        else:
            install_known(name, reporter=reporter)
    folder = voice_dir(name)
    description = read_description(folder)
    if description.is_statistical:
        return StatisticalVoice(name, description, model_paths(folder))
    index = read_index(folder) or _refreshed_index(folder, reporter)
    return Voice(name, description, index)


def refreshed(voice: Voice, reporter: Reporter) -> Voice:
    return replace(voice, index=_refreshed_index(voice_dir(voice.name), reporter))


def _refreshed_index(folder: Path, reporter: Reporter) -> Index:
    from tts_cli.studio.rebuilding import refresh_index

    return refresh_index(folder, reporter)


def open_syllable_voice(reporter: Reporter) -> Voice:
    """The default voice if it is one of syllables, and else the formant voice."""
    for name in (None, FORMANT):
        if isinstance(voice := open_voice(name, reporter), Voice):
            return voice
    raise TtsError("a voice of syllables is needed; run: mandarin-tts voice install gcin")
