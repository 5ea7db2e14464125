"""NISQA-TTS scores of our TD-PSOLA and Praat's overlap-add, on the same units and targets."""

import time
from dataclasses import replace
from pathlib import Path

import click
import numpy as np
import parselmouth
from parselmouth.praat import call

from benchmarks import judges
from benchmarks.quality import everyday_sentences
from tts_cli import Row, Synthesizer
from tts_cli.dsp.arrays import Floats
from tts_cli.options import SpeechOptions
from tts_cli.prosody.planfile import PlanReader
from tts_cli.prosody.shapes import GRID, contours_hz
from tts_cli.reporting import QUIET
from tts_cli.voices import SAMPLE_RATE_HZ
from tts_cli.voices.catalog import voice_dir
from tts_cli.voices.concatenative.bank.loading import marks_path
from tts_cli.voices.concatenative.bank.unit import Unit, read_recording
from tts_cli.voices.concatenative.marks.point_process import read_marks
from tts_cli.voices.concatenative.voice import SyllableVoice
from tts_cli.voices.timing import SAMPLES_PER_MS, time_rows

_SENTENCES = 24
_CONDITIONS = {
    "unchanged": (False, False),
    "time": (True, False),
    "pitch": (False, True),
    "both": (True, True),
}


def recorded_units(rows: list[Row], voice: SyllableVoice) -> list[Unit] | None:
    """Return the recorded units selected for the rows, or None if one of them is spliced."""
    units = []
    for number in voice.lay_out(rows).units:
        path = voice_dir(voice.name) / "units" / f"{voice.index.names[number]}.wav"
        if not path.exists():
            return None
        samples = read_recording(path)
        units.append(Unit(samples, read_marks(marks_path(path), len(samples))))
    return units


def target_row(row: Row, unit: Unit, *, retimed: bool, repitched: bool) -> Row:
    if not retimed:
        length = len(unit.samples)
        row = replace(
            row, duration_ms=length / SAMPLES_PER_MS, initial_share=unit.marks[0] / length
        )
    if not repitched:
        places = np.linspace(unit.marks[1], unit.marks[-1], 13)
        own_hz = np.interp(places, unit.marks[1:], SAMPLE_RATE_HZ / np.diff(unit.marks))
        row = replace(
            row,
            shape="1",
            low_hz=100,
            high_hz=100,
            detail_semitones=tuple(12 * np.log2(own_hz / 100)),
        )
    return row


def manipulation(rows: list[Row], units: list[Unit], voice: SyllableVoice) -> parselmouth.Data:
    """Return Praat's Manipulation of the concatenated units, with the rows' pitch and durations."""
    sound = parselmouth.Sound(np.concatenate([unit.samples for unit in units]), SAMPLE_RATE_HZ)
    about = voice.description
    result = call(sound, "To Manipulation", 0.01, 0.7 * about.low_hz, 1.5 * about.high_hz)
    pitches, durations = (
        call(f"Create {kind}Tier", "a", 0, sound.xmax) for kind in ("Pitch", "Duration")
    )
    start = 0
    for unit, contour, begins, onset, ends in zip(
        units, contours_hz(rows), *time_rows(rows)[:3], strict=True
    ):
        own_onset = unit.marks[0] if onset > begins else 0
        for first, last, length in (
            (0, own_onset, onset - begins),
            (own_onset, len(unit.samples), ends - onset),
        ):
            for place in (first + 1, last - 1) if last - first > 2 else ():
                call(
                    durations,
                    "Add point",
                    (start + place) / SAMPLE_RATE_HZ,
                    length / (last - first),
                )
        places = start + own_onset + 1 + GRID * (len(unit.samples) - own_onset - 2)
        for place, hz in zip(places[::5], contour[::5], strict=True):
            call(pitches, "Add point", place / SAMPLE_RATE_HZ, hz)
        start += len(unit.samples)
    call([result, pitches], "Replace pitch tier")
    call([result, durations], "Replace duration tier")
    return result


def compare(synthesizer: Synthesizer, weights: Path) -> None:
    voice = synthesizer.voice
    sentences = [
        next(synthesizer.plan(text)).syllable_rows for text in everyday_sentences(tuning=False)
    ]
    cases = [(rows, units) for rows in sentences if (units := recorded_units(rows, voice))][
        :_SENTENCES
    ]

    def score(clips: list[Floats]) -> float:
        narrow = [judges.for_judges(clip, SAMPLE_RATE_HZ) for clip in clips]
        return float(np.mean(judges.naturalness(narrow, weights)))

    spliced = [np.concatenate([unit.samples for unit in units]) for _, units in cases]
    print(f"{voice.name}: spliced {score(spliced):.2f}")
    for name, (retimed, repitched) in _CONDITIONS.items():
        targets = [
            [
                target_row(*pair, retimed=retimed, repitched=repitched)
                for pair in zip(*case, strict=True)
            ]
            for case in cases
        ]
        prepared = [
            manipulation(rows, units, voice)
            for rows, (_, units) in zip(targets, cases, strict=True)
        ]
        started = time.process_time()
        ours = [voice.prepare(rows, SpeechOptions(), QUIET)() for rows in targets]
        between = time.process_time()
        theirs = [call(each, "Get resynthesis (overlap-add)").values[0] for each in prepared]
        speedup = (time.process_time() - between) / (between - started)
        print(
            f"  {name:9} ours {score(ours):.2f}, Praat {score(theirs):.2f}; "
            f"{speedup:.1f} x Praat's speed"
        )


def check_plan(synthesizer: Synthesizer, path: Path) -> None:
    plan = next(iter(PlanReader([path.read_text(encoding="utf-8")])))
    samples = next(synthesizer.render([plan])).samples
    pitch = parselmouth.Sound(samples.astype(float), SAMPLE_RATE_HZ).to_pitch_ac(0.005, 50)
    places, tracked_hz = pitch.xs() * SAMPLE_RATE_HZ, pitch.selected_array["frequency"]
    errors = []
    for contour, start, onset, end in zip(
        contours_hz(plan.syllable_rows), *time_rows(plan.rows)[:3], strict=True
    ):
        inside = (places >= start) & (places < end) & (tracked_hz > 0)
        errors += list(
            tracked_hz[inside] / np.interp((places[inside] - onset) / (end - onset), GRID, contour)
            - 1
        )
    print(
        f"  {path.name}: {len(samples) / SAMPLES_PER_MS:g} of {plan.duration_ms:g} ms; "
        f"median pitch error {np.median(np.abs(errors)):.2%}"
    )


@click.command(help=__doc__)
@click.argument("weights", type=click.Path(exists=True, dir_okay=False, path_type=Path))
@click.argument("voices", nargs=-1, required=True)
@click.option(
    "--plan",
    type=click.Path(exists=True, path_type=Path),
    help="Also check this plan's pitch with Praat.",
)
def main(weights: Path, voices: list[str], plan: Path | None) -> None:
    for voice in voices:
        compare(Synthesizer(voice), weights)
        if plan:
            check_plan(Synthesizer(voice), plan)


if __name__ == "__main__":
    main()
