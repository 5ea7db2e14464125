"""The `modify` command."""

from pathlib import Path

import click

from tts_cli.cli.console import Console
from tts_cli.cli.sound_files import open_recording, refuse_sound_on_terminal, write_recording
from tts_cli.cli.speech_options import number_option
from tts_cli.cli.text_input import PATH, refuse_overwriting
from tts_cli.modification import FORMANT_METHOD, PACE_ONLY_METHODS, PITCH_METHODS

_LONG_S = 60  # from which progress is shown, and all cores work


@click.command("modify")
@click.argument("source", metavar="IN", type=PATH)
@click.argument("output", metavar="OUT", type=PATH)
@click.option(
    "-m",
    "--method",
    type=click.Choice(PITCH_METHODS + PACE_ONLY_METHODS),
    default=PITCH_METHODS[0],
    metavar="NAME",
    help=f"For pace and pitch: {', '.join(PITCH_METHODS)}; the first is the default. "
    f"For pace alone: {', '.join(PACE_ONLY_METHODS)}.",
)
@number_option("--rate", limits=(0.25, 4.0), default=1.0, metavar="X", meaning="2 is twice as fast")
@number_option(
    "--pitch", limits=(-24.0, 24.0), default=0.0, metavar="SEMITONES", meaning="Higher or lower"
)
@number_option(
    "--formant",
    limits=(-12.0, 12.0),
    default=0.0,
    metavar="SEMITONES",
    meaning=f"Move the formants, with {FORMANT_METHOD}",
)
@click.option("--pitch-tier", type=PATH, help="Follow this Praat PitchTier, in Hz.")
@click.option("--duration-tier", type=PATH, help="Stretch by this Praat DurationTier.")
def command(
    source: Path,
    output: Path,
    method: str,
    rate: float,
    pitch: float,
    formant: float,
    pitch_tier: Path | None,
    duration_tier: Path | None,
) -> None:
    """Change the pace and pitch of a speech recording.

    OUT's extension gives its format; - is standard input, or WAV on standard output.

    \b
    Examples:
      mandarin-tts modify lesson.mp3 slow.mp3 --rate 0.7
      mandarin-tts modify in.wav out.wav --pitch -4 --method lp-psola
      mandarin-tts modify in.wav child.wav -m phase-vocoder --pitch 7 --formant 3
      mandarin-tts modify in.wav out.wav --pitch-tier question.PitchTier
    """
    if (pitch or pitch_tier) and method in PACE_ONLY_METHODS:
        raise click.UsageError(
            f"{method} cannot change pitch; choose one of {', '.join(PITCH_METHODS)}"
        )
    if formant and method != FORMANT_METHOD:
        raise click.UsageError(f"{method} cannot move formants; give --method {FORMANT_METHOD}")
    refuse_sound_on_terminal(output)
    refuse_overwriting([source, pitch_tier, duration_tier], [output])

    from tts_cli.documents.praat.tiers import read_tier
    from tts_cli.modification.blocks import modify_stream
    from tts_cli.modification.change import Change
    from tts_cli.modification.methods import METHODS

    change = Change(
        rate=rate,
        pitch_factor=2 ** (pitch / 12),
        formant_factor=2 ** (formant / 12),
        pitch_tier=read_tier(pitch_tier, "PitchTier") if pitch_tier else None,
        duration_tier=read_tier(duration_tier, "DurationTier") if duration_tier else None,
    )
    with open_recording(source) as recording:
        chunks, console, jobs = recording.chunks(), Console(), 1
        if recording.seconds > _LONG_S:
            chunks = console.progress(chunks, recording.seconds, "modifying, in seconds")
            jobs = console.jobs
        changed = modify_stream(chunks, recording.rate_hz, change, METHODS[method], jobs)
        write_recording(output, changed, recording)
