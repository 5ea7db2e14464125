"""The `pitch` command."""

import sys
from collections.abc import Iterable, Iterator
from contextlib import nullcontext
from pathlib import Path
from typing import TYPE_CHECKING

import click
import numpy as np

from tts_cli.cli.sound_files import open_recording
from tts_cli.cli.speech_options import NumberRange
from tts_cli.cli.text_input import PATH, STANDARD_STREAM, refuse_overwriting
from tts_cli.errors import TtsError
from tts_cli.files import atomic_writer

if TYPE_CHECKING:
    from tts_cli.dsp.pitch.correlation import PitchTrack

_HZ = NumberRange(40.0, 1000.0)
_PICTURE_SUFFIXES = (".png", ".jpg", ".jpeg", ".svg", ".pdf", ".gif", ".webp", ".bmp", ".tiff")


@click.command("pitch")
@click.argument("source", metavar="FILE", type=PATH)
@click.option(
    "-o", "--output", type=PATH, default="-", help="Write here; .PitchTier chooses that format."
)
@click.option(
    "--format",
    type=click.Choice(["table", "pitchtier"], case_sensitive=False),
    help="In place of the extension.",
)
@click.option(
    "-m",
    "--method",
    type=click.Choice(["correlation", "fixed-point"]),
    default="correlation",
    help="The estimator; correlation unless given.",
)
@click.option("--floor", type=_HZ, default=60.0, metavar="HZ", help="The lowest pitch: 60.")
@click.option("--ceiling", type=_HZ, default=500.0, metavar="HZ", help="The highest pitch: 500.")
def command(
    source: Path, output: Path, format: str | None, method: str, floor: float, ceiling: float
) -> None:
    """Track the pitch of a recording.

    The table has a row every 5 ms: the time, the pitch in Hz (0 where there is no voice), and the
    periodicity from 0 to 1.

    \b
    Examples:
      mandarin-tts pitch speech.wav > speech.tsv
      mandarin-tts pitch speech.wav --method fixed-point -o speech.PitchTier
    """
    if ceiling < 1.5 * floor:
        raise click.UsageError("--ceiling must be at least 1.5 times --floor")
    refuse_overwriting([source], [output])

    from tts_cli.audio.reading import SOUND_SUFFIXES
    from tts_cli.modification.tracking import pitch_tracks

    if output.suffix.lower() in (*SOUND_SUFFIXES, *_PICTURE_SUFFIXES):
        raise click.UsageError(
            "pitch writes text, not sound or pictures; end -o in .tsv or .PitchTier"
        )
    is_tier = (format or output.suffix[1:].lower()) == "pitchtier"
    with (
        open_recording(source) as recording,
        nullcontext(sys.stdout.buffer)
        if output == STANDARD_STREAM
        else atomic_writer(output) as file,
    ):
        tracks = pitch_tracks(
            recording.chunks(), recording.rate_hz, method, floor_hz=floor, ceiling_hz=ceiling
        )
        for text in _tier(tracks, source) if is_tier else _table(tracks):
            file.write(text.encode())


def _table(tracks: Iterable["PitchTrack"]) -> Iterator[str]:
    from tts_cli.dsp.pitch.correlation import HOP_S

    yield "time_s\tf0_hz\tperiodicity\n"
    rows = (row for track in tracks for row in zip(track.f0_hz, track.periodicity, strict=True))
    for frame, (hz, periodicity) in enumerate(rows):
        yield f"{frame * HOP_S:.3f}\t{hz:.2f}\t{periodicity:.2f}\n"


def _tier(tracks: Iterable["PitchTrack"], source: Path) -> Iterator[str]:
    from tts_cli.documents.praat.tiers import Tier, pitch_tier_lines
    from tts_cli.dsp.pitch.correlation import HOP_S

    f0_hz = np.concatenate([np.zeros(0), *(track.f0_hz for track in tracks)])
    voiced = np.flatnonzero(f0_hz)
    if not len(voiced):
        raise TtsError(f"{source} has no voiced sound; give speech, or widen --floor and --ceiling")
    return pitch_tier_lines(Tier(voiced * HOP_S, f0_hz[voiced]), len(f0_hz) * HOP_S)
