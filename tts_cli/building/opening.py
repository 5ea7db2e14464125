"""Opening a voice to speak with: a known one is installed, and a stale index is rebuilt."""

from tts_cli.reporting import QUIET, Reporter
from tts_cli.voices.cache import Reindexer
from tts_cli.voices.catalog import find_voice, installed_default, is_present
from tts_cli.voices.interface import StaleIndexError, Voice


def reindex_voice(stale: Voice, reporter: Reporter) -> Voice:
    """Return the voice with a new index."""
    from tts_cli.building.banks.rebuilding import reindex

    return reindex(stale, reporter)


def open_voice(
    name: str | None = None, reporter: Reporter = QUIET, reindexer: Reindexer = reindex_voice
) -> Voice:
    """Return a voice that is ready to speak. None is the default voice."""
    name = name or installed_default()
    if name is None or not is_present(name):
        from tts_cli.building.install import install_default, install_known

        if name is None:
            name = install_default(reporter)
        else:
            install_known(name, reporter=reporter)
    voice = find_voice(name)
    try:
        voice.load()
    except StaleIndexError:
        return reindexer(voice, reporter)
    return voice
