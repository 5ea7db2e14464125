"""Every method of `modify` beside Praat's overlap-add and sox, on held-out AISHELL sentences."""

import resource
import subprocess
import time
from pathlib import Path

import click
import numpy as np
import parselmouth
from parselmouth.praat import call

from benchmarks import judges
from benchmarks.judges import RATE_HZ
from benchmarks.modification_measures import Errors, errors
from corpora.aishell import is_held_out, news_sentences
from tts_cli.audio.reading import read_mono
from tts_cli.dsp.arrays import Floats
from tts_cli.modification import PACE_ONLY_METHODS, PITCH_METHODS
from tts_cli.modification.blocks import modify_stream
from tts_cli.modification.change import Change
from tts_cli.modification.methods import METHODS

_LONGEST_TEXT = 14  # short sentences give more independent trials for the judges' time
_RAW = f"-t raw -e float -b 64 -c 1 -r {RATE_HZ} -"
_COLUMNS = "method pitch rate length median worst_median worst_matched gross envelope level speed"


def by_praat(samples: Floats, change: Change) -> Floats:
    sound = parselmouth.Sound(samples, RATE_HZ)
    manipulation = call(sound, "To Manipulation", 0.01, 75, 600)
    pitch = call(manipulation, "Extract pitch tier")
    call(pitch, "Multiply frequencies", 0, sound.duration, change.pitch_factor)
    call([pitch, manipulation], "Replace pitch tier")
    if change.rate != 1:
        duration = call("Create DurationTier", "pace", 0, sound.duration)
        call(duration, "Add point", 0, 1 / change.rate)
        call([duration, manipulation], "Replace duration tier")
    return call(manipulation, "Get resynthesis (overlap-add)").values[0]


def by_sox(samples: Floats, change: Change) -> Floats:
    cents = 1200 * np.log2(change.pitch_factor)
    effect = f"pitch {cents:.0f}" if cents else f"tempo -s {change.rate}"
    arguments = f"sox {_RAW} {_RAW} {effect}".split()
    done = subprocess.run(arguments, input=samples.tobytes(), capture_output=True, check=True)
    return np.frombuffer(done.stdout)


def modify_with(method: str, samples: Floats, change: Change) -> Floats:
    if method in METHODS:
        chunks = modify_stream([samples[:, None]], RATE_HZ, change, METHODS[method])
        return np.concatenate(list(chunks))[:, 0]
    return {"praat": by_praat, "sox": by_sox}[method](samples, change)


def cpu_s() -> float:
    return time.process_time() + sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])


def opinion_scores(clips: list[Floats]) -> Floats:
    return np.array([judges.mean_opinion_score([clip.astype(np.float32)]) for clip in clips])


def syllable_error_rate(clips: list[Floats], texts: list[str]) -> str:
    trimmed = [judges.for_judges(clip, RATE_HZ) for clip in clips[: len(texts)]]
    return f"{judges.hear(trimmed, texts, tones=False).error_rate:.1%}" if texts else ""


def run_method(method: str, sources: list[Floats], change: Change) -> tuple[list[Floats], str]:
    started_s = cpu_s()
    clips = [modify_with(method, source, change) for source in sources]
    speed = sum(map(len, sources)) / RATE_HZ / (cpu_s() - started_s)
    each = [
        errors(source, clip, pitch_factor=change.pitch_factor, rate=change.rate)
        for source, clip in zip(sources, clips, strict=True)
    ]
    mean, worst = Errors(*np.mean(each, axis=0)), Errors(*np.max(each, axis=0))
    return clips, (
        f"{method} {change.pitch_factor:g} {change.rate:g} {worst.length:.2%} "
        f"{mean.median_pitch:.1%} {worst.median_pitch:.1%} {worst.matched_pitch:.1%} "
        f"{mean.gross_pitch:.0%} "
        f"{mean.envelope_db:.1f} {mean.level_db:+.1f} {speed:.0f}"
    )


@click.command(help=__doc__)
@click.argument("aishell", type=click.Path(exists=True, path_type=Path))
@click.argument("methods", nargs=-1)
@click.option("--count", default=10, help="Sentences for each row.")
@click.option("--factor", "factors", multiple=True, default=(0.5, 2.0), help="May be repeated.")
@click.option("--transcribed", default=6, help="Of those, how many Whisper hears.")
def main(
    aishell: Path, methods: list[str], count: int, factors: list[float], transcribed: int
) -> None:
    numbered = enumerate(news_sentences(aishell))
    pool = [s for number, s in numbered if is_held_out(number) and len(s.text) <= _LONGEST_TEXT]
    # Taken from the two ends in turn, so that the two speakers alternate.
    alternating = [s for pair in zip(pool, pool[::-1], strict=True) for s in pair]
    sentences = alternating[: min(count, len(pool))]
    sources = [read_mono(each.path, RATE_HZ, longest_s=60) for each in sentences]
    texts = [each.text for each in sentences[:transcribed]]
    print(f"# {len(sources)} sentences, {sum(map(len, texts))} syllables transcribed")
    error_rate = syllable_error_rate(sources, texts)
    print(f"# unchanged: MOS {opinion_scores(sources).mean():.2f}, errors {error_rate}")
    print(_COLUMNS, "mos over_praat standard_error syllable_errors")
    for factor in factors:
        for change in (Change(pitch_factor=factor), Change(rate=factor)):
            scores = {}
            for method in ("praat", *(methods or (*PITCH_METHODS, *PACE_ONLY_METHODS, "sox"))):
                if change.moves_pitch and method in PACE_ONLY_METHODS:
                    continue
                clips, row = run_method(method, sources, change)
                scores[method] = opinion_scores(clips)
                lead = scores[method] - scores["praat"]
                print(
                    f"{row} {scores[method].mean():.2f} {lead.mean():+.2f}",
                    f"{lead.std(ddof=1) / len(lead) ** 0.5:.2f}",
                    syllable_error_rate(clips, texts),
                    flush=True,
                )


if __name__ == "__main__":
    main()
