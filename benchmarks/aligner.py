"""Measure the aligner's boundary errors, its detection of wrong text, and an hour of speech."""

import json
import subprocess
import sys
import tempfile
import time
from collections import defaultdict
from dataclasses import replace
from pathlib import Path

import click
import numpy as np

from benchmarks.quality import everyday_sentences
from benchmarks.timing import PEAK_PROBE, PROGRAM, seconds
from corpora.read_speech import takes_of, unheard_speakers
from tts_cli import ReadingOptions, Synthesizer
from tts_cli.analysis.alignment.forced_alignment import align
from tts_cli.analysis.alignment.frame_stream import extract_frames
from tts_cli.analysis.transcripts import parse_transcript
from tts_cli.audio.reading import read_mono
from tts_cli.audio.writing import write_sound
from tts_cli.building.corpus.finding import CorpusEntry
from tts_cli.voices.catalog import is_installed
from tts_cli.voices.hsmm.context.labels import full_context_labels

_RATE_HZ = 16_000
_HOUR_S = 3600
_ERROR_EVERY = 50  # sentences


def boundaries(voice: str) -> None:
    """Print the boundary errors on synthetic speech, against the plan that it was made from."""
    synthesizer, syllables, phones = Synthesizer(voice), [], []
    for text in everyday_sentences(tuning=False):
        chunks = list(synthesizer.speak(text))
        labels = (
            each
            for each in full_context_labels(c.plan for c in chunks)
            if each.phone not in ("sil", "pau")
        )
        frames = extract_frames(np.concatenate([chunk.samples for chunk in chunks]))
        found = align(frames, [chunk.plan.utterance for chunk in chunks])
        errors = np.abs(found.phone_times_ms - np.array([each[:2] for each in labels]) / 10_000)
        phones += errors.ravel().tolist()
        syllables += [*errors[found.firsts[:-1], 0], *errors[found.firsts[1:] - 1, 1]]
    for name, errors in (("syllables", syllables), ("phones", phones)):
        median_ms, worse_ms = np.percentile(errors, [50, 90])
        print(f"{voice}, {name}: median {median_ms:.1f} ms, 90% within {worse_ms:.0f}", flush=True)


def error_detection(speaker: str, entries: list[CorpusEntry]) -> None:
    """Print how often a sentence is flagged, with its own text and with one word changed."""
    takes, flagged = takes_of(entries[2::5]), defaultdict(list)
    spare = [word for take in takes for word in take.utterance.words if len(word.syllables) == 2]
    for number, take in enumerate(takes):
        words, other = take.utterance.words, spare[-1 - number]
        places = [place for place, word in enumerate(words) if len(word.syllables) == 2]
        if len(words) > 1 and places:
            at = places[len(places) // 2]
            for name, own in {
                "right text": words,
                "a word more": (*words[:at], other, *words[at:]),
                "a word fewer": (*words[:at], *words[at + 1 :]),
                "another word": (*words[:at], other, *words[at + 1 :]),
            }.items():
                found = align(take.frames(), [replace(take.utterance, words=own)])
                flagged[name].append(bool(found.disagreements))
    shares = "; ".join(f"{name} {np.mean(each):.0%}" for name, each in flagged.items())
    print(f"{speaker}, flagged of {len(flagged['right text'])}: {shares}", flush=True)


def an_hour(entries: list[CorpusEntry], folder: Path) -> None:
    """Align an hour of joined sentences, with a few left out of the text or of the sound."""
    sounds, lines, places, elapsed_s, planted = [], [], [], 0.0, 0
    for number, entry in enumerate(entries, 1):
        is_unsaid, is_unwritten = (number % _ERROR_EVERY == at for at in (0, _ERROR_EVERY // 2))
        samples = read_mono(entry.recording, _RATE_HZ, longest_s=60).astype(np.float32)
        sounds.append(samples[:0] if is_unsaid else samples)
        start_s, elapsed_s = elapsed_s, elapsed_s + len(sounds[-1]) / _RATE_HZ
        planted += is_unsaid + is_unwritten
        if not is_unwritten:
            lines.append(parse_transcript(entry.text, ReadingOptions()).text + "。\n")
            places += [(start_s, elapsed_s)] * len(lines[-1])
        if elapsed_s >= _HOUR_S:
            break
    write_sound(folder / "hour.flac", sounds, _RATE_HZ)
    (folder / "hour.txt").write_text("".join(lines), encoding="utf-8")
    command = [*PROGRAM, "align", folder / "hour.flac", "-o", folder / "hour.json"]
    started = time.perf_counter()
    peak_kib = int(
        subprocess.check_output(
            [sys.executable, "-c", PEAK_PROBE, *command], stderr=subprocess.DEVNULL
        )
    )
    took_s = time.perf_counter() - started
    found = json.loads((folder / "hour.json").read_text(encoding="utf-8"))
    placed = sum(
        places[each["start"]][0]
        <= (each["start_ms"] + each["end_ms"]) / 2000
        <= places[each["start"]][1]
        for each in found["syllables"]
    )
    said = sum(
        char.isalpha() and end > start
        for char, (start, end) in zip("".join(lines), places, strict=True)
    )
    print(
        f"an hour: {took_s:.0f} s, {peak_kib / 1024:.0f} MiB; {placed} of {said} syllables lie in "
        f"their own sentence; {len(found['disagreements'])} disagreements, for {planted} errors"
    )


@click.command(help=__doc__)
@click.argument("data", type=click.Path(exists=True, file_okay=False, path_type=Path))
def main(data: Path) -> None:
    if not is_installed("imported"):
        seconds([*PROGRAM, "voice", "import", "imported", data / "audio-cmn"])
    for voice in ("imported", "gcin"):
        boundaries(voice)
    speakers = unheard_speakers(data)
    for speaker, entries in speakers.items():
        error_detection(speaker, entries)
    with tempfile.TemporaryDirectory() as folder:
        an_hour([entry for entries in speakers.values() for entry in entries], Path(folder))


if __name__ == "__main__":
    main()
