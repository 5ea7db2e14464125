"""How near yue's flash card of a recorded word is to the recording itself."""

from pathlib import Path

import click
import numpy as np
import parselmouth

from benchmarks import judges
from benchmarks.clarity import report
from benchmarks.quality import spoken
from corpora.spoken_words import all_words
from tts_cli import Synthesizer
from tts_cli.audio.reading import read_mono
from tts_cli.dsp.arrays import Floats

_WORDS = 300


def semitones_apart(one: Floats, other: Floats) -> float:
    """Return the median F0 difference by Praat, with both aligned at their first voiced frame."""
    pitches = (parselmouth.Sound(each, judges.RATE_HZ).to_pitch(0.005) for each in (one, other))
    tracks = (np.trim_zeros(each.selected_array["frequency"]) for each in pitches)
    pairs = np.array([pair for pair in zip(*tracks, strict=False) if all(pair)])
    return float(np.median(12 * np.abs(np.log2(pairs[:, 0] / pairs[:, 1]))))


@click.command(help=__doc__)
@click.argument("data", type=click.Path(exists=True, file_okay=False, path_type=Path))
def main(data: Path) -> None:
    synthesizer, paths = Synthesizer("yue"), all_words(data / "hsk")
    stems = (Path(name).stem for name in synthesizer.voice.index.word_files)
    words = np.random.default_rng(0).permutation([w for w in stems if len(w) == 2])[:_WORDS]
    texts = [f"{word}。" for word in words]
    sounds = (read_mono(paths[word], judges.RATE_HZ, longest_s=10) for word in words)
    originals = [judges.for_judges(each, judges.RATE_HZ) for each in sounds]
    ours = [spoken(synthesizer, text) for text in texts]
    for name, clips in (("recordings", originals), ("cards", ours)):
        report(name, clips, judges.hear(clips, texts, tones=True, gap_s=0.7))
    apart = np.percentile(list(map(semitones_apart, originals, ours)), [50, 90])
    print("F0 apart: a median {:.2f} semitones, and 90% of words within {:.2f}".format(*apart))


if __name__ == "__main__":
    main()
