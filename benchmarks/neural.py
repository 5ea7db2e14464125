"""The voice `neural`: its F0 against the plan, and its speed and memory beside peers."""

import statistics
import sys
import tempfile
from pathlib import Path

import click
import numpy as np
import parselmouth
import soundfile
from huggingface_hub import hf_hub_download

from benchmarks.quality import everyday_sentences
from benchmarks.speed import SENTENCE, prose
from benchmarks.timing import ONE_CORE, PROGRAM, medians, peak_mib, seconds
from tts_cli import Synthesizer
from tts_cli.prosody.shapes import GRID, contours_hz
from tts_cli.voices import SAMPLE_RATE_HZ
from tts_cli.voices.timing import time_rows

# Piper's medium models are all one network, whatever their language.
_PIPER_MODEL = "en/en_US/ljspeech/medium/en_US-ljspeech-medium.onnx"
_ENGLISH = "The weather is fine today, so we are going for a walk in the park.\n"


def pitch_errors() -> None:
    errors, synthesizer = [], Synthesizer("neural")
    for text in everyday_sentences(tuning=False):
        for chunk in synthesizer.speak(text):
            sound = parselmouth.Sound(chunk.samples.astype(float), SAMPLE_RATE_HZ)
            pitch, timing = sound.to_pitch_ac(0.005, 75), time_rows(chunk.plan.rows)
            places = timing.onsets[:, None] + GRID * (timing.ends - timing.onsets)[:, None]
            planned = places.ravel() / SAMPLE_RATE_HZ, contours_hz(chunk.plan.syllable_rows).ravel()
            ratios = pitch.selected_array["frequency"] / np.interp(pitch.xs(), *planned)
            errors += np.abs(ratios[ratios > 0] - 1).tolist()
    print(f"Praat's F0 against the plan: a median of {statistics.median(errors):.2%}")


def throughput(folder: Path) -> None:
    text = prose(everyday_sentences(tuning=False), 10_000, folder / "text.txt")
    (english := folder / "english.txt").write_text(_ENGLISH * 50)
    model, _ = (hf_hub_download("rhasspy/piper-voices", _PIPER_MODEL + e) for e in ("", ".json"))

    def times_real_time(*command: object) -> float:
        took_s = seconds([*ONE_CORE, *command, folder / "out.wav"])
        return soundfile.info(folder / "out.wav").duration / took_s

    found = medians(
        lambda: times_real_time(*PROGRAM, "say", "-v", "neural", "-f", text, "-o"),
        lambda: times_real_time(*PROGRAM, "say", "-v", "average", "-f", text, "-o"),
        lambda: times_real_time(sys.executable, "-m", "piper", "-m", model, "-i", english, "-f"),
        runs=3,
    )
    print("Times real time: neural {:.0f}, average {:.0f}, Piper {:.1f}".format(*found))


def start_up(folder: Path) -> None:
    def took_s(voice: str) -> float:
        return seconds([*PROGRAM, "say", SENTENCE, "-v", voice, "-o", folder / "out.wav"])

    ours, base = medians(lambda: took_s("neural"), lambda: took_s("gcin"), runs=31)
    print(f"One sentence: {ours * 1000:.0f} ms, {ours / base:.2f} x gcin ({base * 1000:.0f} ms)")


def memory(folder: Path) -> None:
    for characters in (5000, 50_000):
        text = prose(everyday_sentences(tuning=False), characters, folder / "text.txt")
        peak = peak_mib([*PROGRAM, "say", "-v", "neural", "-f", text, "-o", "-", "--format", "raw"])
        print(f"{characters} characters: {peak:.0f} MiB")


@click.command(help=__doc__)
def main() -> None:
    pitch_errors()
    with tempfile.TemporaryDirectory() as name:
        for measure in (throughput, start_up, memory):
            measure(Path(name))


if __name__ == "__main__":
    main()
