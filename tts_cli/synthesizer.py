"""The whole way through, for programs: text to plans, and plans to sound."""

from collections.abc import Iterable, Iterator
from os import PathLike
from pathlib import Path
from typing import Any

from tts_cli.building.opening import open_voice, reindex_voice
from tts_cli.options import SpeechOptions
from tts_cli.pipeline.stages import Chunk, Legibility, Pipeline, in_bursts, without_drift
from tts_cli.pipeline.voice_set import VoiceSet
from tts_cli.prosody.plan import Plan, check_row
from tts_cli.reporting import QUIET, Reporter
from tts_cli.text.frontend import ReadingOptions, read_segments
from tts_cli.text.utterance import Utterance
from tts_cli.voices.cache import Opener, VoiceCache
from tts_cli.voices.interface import Voice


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
        cache = opener if isinstance(opener, VoiceCache) else VoiceCache(opener, reindex_voice)
        self._pipeline = Pipeline(
            VoiceSet(voice, cache, reporter),
            SpeechOptions(**options),
            reading or ReadingOptions(),
            reporter,
        )
        # Planning must not install, but another opener decides for itself what it hands out.
        self._opens_to_plan = opener is not open_voice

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
    def voice(self) -> Voice:
        return self._pipeline.voices.open()

    def speak(self, text: str | Iterable[str], *, is_live: bool = True) -> Iterator[Chunk]:
        """Yield one chunk for each sentence, or several if it has over 20 s of pauses.

        Text may come in pieces. Unless they may keep us waiting (`is_live`), sentences are planned
        ahead, which is faster.
        """
        ahead = iter if is_live and not isinstance(text, str) else in_bursts
        segments, legibility = self._pipeline.segments(text), Legibility()
        chunks = self._pipeline.synthesize(segments, ahead, legibility)
        return legibility.checked(without_drift(chunks))

    def speak_in_parallel(
        self, text: str | Iterable[str], jobs: int, *, keeps_plans: bool = True
    ) -> Iterator[Chunk]:
        """Yield the sound of `speak`, made by up to `jobs` processes, for writing to a file.

        Samples may be 16-bit, and are good only until the next chunk is asked for. Unless it
        `keeps_plans`, a chunk's plan may tell only its length.
        """
        from tts_cli.pipeline.parallel_synthesis import synthesize_in_parallel

        return synthesize_in_parallel(self._pipeline, text, jobs, keeps_plans=keeps_plans)

    def save(self, text: str | Iterable[str], path: str | PathLike[str]) -> None:
        """Write a WAV, FLAC, Ogg, Opus or MP3 file, by the path's extension."""
        from tts_cli.audio.writing import write_sound

        write_sound(
            Path(path), (chunk.samples for chunk in self.speak(text)), self.options.sample_rate_hz
        )

    def plan(self, text: str | Iterable[str]) -> Iterator[Plan]:
        """Yield one plan for each sentence, without installing the voice."""
        utterances = read_segments(self._pipeline.segments(text), self.reading)
        return self._pipeline.plans(utterances, opens=self._opens_to_plan)

    def plan_utterance(self, utterance: Utterance) -> Plan:
        return self._pipeline.voices.plan(utterance, self.options, opens=self._opens_to_plan)

    def render(self, plans: Iterable[Plan]) -> Iterator[Chunk]:
        """Speak plans as they are written: of the options, the sample rate and engine apply.

        So does the timbre of an emotion that a statistical voice has learned.
        """
        return without_drift(self._pipeline.render(map(_checked, plans), iter))


def _checked(plan: Plan) -> Plan:
    for row in plan.rows:
        check_row(row)
    return plan
