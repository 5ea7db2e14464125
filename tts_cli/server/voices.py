"""The voices that requests may name. No request can make the server download one."""

from tts_cli.building.opening import open_voice, reindex_voice
from tts_cli.errors import TtsError
from tts_cli.reporting import QUIET, Reporter
from tts_cli.voices.cache import VoiceCache
from tts_cli.voices.catalog import is_present, present_names
from tts_cli.voices.interface import Voice

# Clients written for OpenAI must name one of its voices; each means our default.
_OPENAI_VOICES = (
    "alloy", "ash", "ballad", "cedar", "coral", "echo", "fable", "marin", "nova", "onyx", "sage",
    "shimmer", "verse", "default",
)  # fmt: skip


class Voices:
    def __init__(self, default: str | None, reporter: Reporter) -> None:
        self.cache, voice = VoiceCache(self._open, reindex_voice), open_voice(default, reporter)
        self.default = self.cache.keep(voice.name, voice).name

    def requested(self, name: str | None) -> Voice:
        """Return the voice that a request names, unless it has been removed."""
        return self.cache(self._own_name(name), QUIET)

    def _open(self, name: str | None, reporter: Reporter) -> Voice:
        return open_voice(self._own_name(name), reporter)

    def _own_name(self, name: str | None) -> str:
        if not name or (name in _OPENAI_VOICES and not is_present(name)):
            name = self.default
        if not is_present(name):
            raise TtsError(
                f"no voice {name!r} is installed; choose one of: {', '.join(present_names())}"
            )
        return name
