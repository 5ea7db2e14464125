"""Speaking a plan file, for the commands that take --plan."""

import math
from collections.abc import Iterator
from itertools import chain
from pathlib import Path

import click

from tts_cli.cli.console import Console, print_note
from tts_cli.cli.speech_options import SpeechArguments
from tts_cli.cli.text_input import STANDARD_STREAM, TextSource, file_chunks
from tts_cli.options import EMOTIONS
from tts_cli.pipeline.stages import Chunk
from tts_cli.prosody.plan import Plan, adjust_plan
from tts_cli.prosody.planfile import PlanReader
from tts_cli.prosody.planner import volume_to_db
from tts_cli.synthesizer import Synthesizer
from tts_cli.voices.catalog import RECORDED_DEFAULTS, describe_voice, is_installed, is_present

_PLANNING_OPTIONS = {"emotion", "style", "emphasize", "contour_model"}
_NOTICEABLE_SEMITONES = 3


def speak_plan(
    path: Path, source: TextSource, speech: SpeechArguments
) -> tuple[Synthesizer, Iterator[Chunk]] | None:
    """Return the synthesizer and chunks for a plan file, or None if it has no header."""
    if source.is_given:
        raise click.UsageError("give either text or --plan, not both")
    if unfit := sorted(_PLANNING_OPTIONS & speech.keys()):
        raise click.UsageError(
            f"--{unfit[0].replace('_', '-')} shapes a plan, so give it to `plan`"
        )
    name = "standard input" if path == STANDARD_STREAM else str(path)
    reader = PlanReader(file_chunks(path, source.encoding), name)
    rest = iter(reader)
    first = next(rest, None)
    if not reader.has_header:
        print_note(f"{name} holds no plan, so nothing is written")
        return None
    plans: Iterator[Plan] = chain([first] if first else [], rest)
    # The configured rate, pitch and volume are in the plan already; only given ones apply again.
    if speech.keys() & {"rate", "pitch_semitones", "volume"}:
        rate, semitones = speech.get("rate", 1.0), speech.get("pitch_semitones", 0.0)
        gain_db = volume_to_db(speech.get("volume", 1.0))
        plans = (
            adjust_plan(plan, rate=rate, pitch_semitones=semitones, gain_db=gain_db)
            for plan in plans
        )

    # The first default may prove unobtainable, and then the next must be free to speak.
    if reader.voice and (reader.voice != RECORDED_DEFAULTS[0] or is_installed(reader.voice)):
        speech.setdefault("voice", reader.voice)
    if reader.emotion in EMOTIONS:
        speech["emotion"] = reader.emotion
    synthesizer = Synthesizer(reporter=Console(), **speech.with_defaults())
    if first and reader.voice and "pitch_semitones" not in speech:
        _warn_of_other_range(reader.voice, synthesizer)
    return synthesizer, synthesizer.render(plans)


def _warn_of_other_range(planned_for: str, synthesizer: Synthesizer) -> None:
    if planned_for in RECORDED_DEFAULTS or is_present(planned_for):
        voice = synthesizer.voice
        semitones = round(
            12 * math.log2(voice.description.high_hz / describe_voice(planned_for).high_hz)
        )
        if abs(semitones) >= _NOTICEABLE_SEMITONES:
            shift = max(-12, min(12, semitones))
            print_note(
                f"this plan is in {planned_for}'s range; for {voice.name}'s, add --pitch {shift}"
            )
