"""Fit the anticipatory coarticulation of each final with the next sound, from the voice average."""

from collections import defaultdict
from collections.abc import Iterator

import click
import numpy as np

from tts_cli.dsp.arrays import Floats
from tts_cli.dsp.vocoder.layout import BIN_HZ
from tts_cli.dsp.vocoder.mel_cepstrum import to_log_amplitudes
from tts_cli.files import write_atomically
from tts_cli.language.pinyin import SYLLABLES, split_syllable
from tts_cli.voices.concatenative.contexts import OPENINGS, classes_of
from tts_cli.voices.concatenative.synthesis.coarticulation import TABLE_HZ, TABLE_PATH
from tts_cli.voices.hsmm.context.fields import phones_of
from tts_cli.voices.hsmm.context.rows import default_utterance
from tts_cli.voices.hsmm.generation import apply_gv, generate_stream, round_durations
from tts_cli.voices.hsmm.model import STATES, Model
from tts_cli.voices.hsmm.voice import average_model

_SENTENCES, _SYLLABLES = 1500, 12
_FRAMES = slice(-7, -2)  # of a final; the very last are mostly the next consonant's noise
_LEVEL_BINS = (BIN_HZ > 200) & (BIN_HZ < 4000)
_HEADER = (
    "# Fitted by fitting.coarticulation on the voice average.\n"
    "# A final, the kind of sound after it, and how its end then differs from its usual one:\n"
    "# decibels at {} Hz.\n"
)


def endings_db(model: Model, names: list[str]) -> Iterator[Floats]:
    """Yield the level-normalized spectrum at the end of each syllable, in dB at TABLE_HZ."""
    is_paused = [*[False] * (len(names) - 1), True]
    phones = phones_of(default_utterance(names, is_paused), is_paused)
    lengths = round_durations(model.durations(phones.contexts)[0].clip(1, 40))
    leaves = model.leaves("spectrum", phones.contexts).ravel()
    cepstra = apply_gv(model, "spectrum", generate_stream(model, "spectrum", leaves, lengths))
    ends = np.cumsum(lengths)[STATES - 1 :: STATES]
    for number in range(len(names)):
        end = ends[~phones.is_silent & (phones.syllables == number)][-1]
        spectrum_db = 20 / np.log(10) * cepstra[:end][_FRAMES].mean(axis=0) @ to_log_amplitudes()
        level_db = 10 * np.log10((10 ** (spectrum_db[_LEVEL_BINS] / 10)).mean())
        yield np.interp(TABLE_HZ, BIN_HZ, spectrum_db - level_db)


def fit(model: Model) -> dict[tuple[str, int], Floats]:
    """Return each final's shift in dB before each opening, from its mean over all openings.

    Pauses are left out, since the model has creak and reverberation before them.
    """
    rng, bases = np.random.default_rng(0), sorted(SYLLABLES)
    by_opening = defaultdict(list)
    for base in bases:
        by_opening[classes_of(base + "1").opening].append(base)
    found: dict[str, dict[int, list[Floats]]] = defaultdict(lambda: defaultdict(list))
    for _ in range(_SENTENCES):
        # Every other syllable is drawn by its opening, so that the rare openings are met too.
        groups = (by_opening[rng.integers(1, len(OPENINGS))] for _ in range(_SYLLABLES))
        names = [
            f"{rng.choice(group if number % 2 else bases)}{rng.integers(1, 5)}"
            for number, group in enumerate(groups)
        ]
        for name, after, ending_db in zip(names, names[1:], endings_db(model, names), strict=False):
            found[split_syllable(name).final][classes_of(after).opening].append(ending_db)
    table = {}
    for final, takes in sorted(found.items()):
        means = {opening: np.mean(each, axis=0) for opening, each in sorted(takes.items())}
        usual = np.mean(list(means.values()), axis=0)
        table |= {(final, opening): mean - usual for opening, mean in means.items()}
    return table


@click.command(help=__doc__)
def main() -> None:
    lines = (
        "\t".join([final, OPENINGS[opening], " ".join(f"{each:z.1f}" for each in shift_db)]) + "\n"
        for (final, opening), shift_db in fit(average_model()).items()
    )
    header = _HEADER.format(" ".join(f"{hz:.0f}" for hz in TABLE_HZ))
    write_atomically(TABLE_PATH, header + "".join(lines))


if __name__ == "__main__":
    main()
