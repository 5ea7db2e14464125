"""The whole way through, for programs: text to plans, and plans to sound."""

from collections.abc import Iterable, Iterator
from os import PathLike
from pathlib import Path
from typing import Any

from tts_cli.cast import Opener
from tts_cli.options import SpeechOptions
from tts_cli.pipeline import Chunk, Legibility, Pipeline, in_bursts, in_step
from tts_cli.prosody.plan import Plan, check_row
from tts_cli.reporting import QUIET, Reporter
from tts_cli.studio.opening import open_voice
from tts_cli.text.frontend import ReadingOptions, read_pieces
from tts_cli.text.utterance import Utterance
from tts_cli.voice.opened import AnyVoice


class Synthesizer:
    """Speaks text in one voice.

    `voice` is a name, or None for the default; a known voice is installed when first spoken.
    `options` are the fields of SpeechOptions, such as rate=1.5 or emotion="joyful".
    `opener` may hand out voices that are open already.
    """

    def __init__(
        self,
        voice: str | None = None,
        *,
        reading: ReadingOptions | None = None,
        reporter: Reporter = QUIET,
        opener: Opener = open_voice,
        **options: Any,
    ) -> None:
        self._pipeline = Pipeline(
            voice, SpeechOptions(**options), reading or ReadingOptions(), reporter, opener
        )

    @property
    def options(self) -> SpeechOptions:
        return self._pipeline.options

    @options.setter
    def options(self, options: SpeechOptions) -> None:
        self._pipeline.options = options

    @property
    def reading(self) -> ReadingOptions:
        return self._pipeline.reading

    @reading.setter
    def reading(self, reading: ReadingOptions) -> None:
        self._pipeline.reading = reading

    @property
    def voice(self) -> AnyVoice:
        return self._pipeline.cast.open(None)

    def speak(self, text: str | Iterable[str], *, is_live: bool = True) -> Iterator[Chunk]:
        """One chunk for each sentence, or several if it has over 20 s of pauses.

        Text may come in pieces. Unless they may keep us waiting (`is_live`), sentences are planned
        ahead, which is faster.
        """
        ahead = iter if is_live and not isinstance(text, str) else in_bursts
        pieces, legibility = self._pipeline.pieces(text), Legibility()
        return legibility.checked(in_step(self._pipeline.spoken(pieces, ahead, legibility)))

    def save(self, text: str | Iterable[str], path: str | PathLike[str]) -> None:
        """Write a WAV, FLAC, Ogg, Opus or MP3 file, by the path's extension."""
        from tts_cli.audio.writing import write_sound

        write_sound(
            Path(path), (chunk.samples for chunk in self.speak(text)), self.options.sample_rate_hz
        )

    def plan(self, text: str | Iterable[str]) -> Iterator[Plan]:
        """One plan for each sentence. This installs nothing."""
        return self._pipeline.plans(read_pieces(self._pipeline.pieces(text), self.reading))

    def plan_utterance(self, utterance: Utterance) -> Plan:
        return self._pipeline.plan(utterance)

    def render(self, plans: Iterable[Plan]) -> Iterator[Chunk]:
        """Speak plans as they are written: of the options, the sample rate and engine apply.

        So does the timbre of an emotion that a statistical voice has learned.
        """
        return in_step(self._pipeline.performed(map(_checked, plans), iter))


def _checked(plan: Plan) -> Plan:
    for row in plan.rows:
        check_row(row)
    return plan
