"""`voice record`: a voice from the microphone."""

import sys
from collections.abc import Callable, Mapping
from contextlib import closing
from pathlib import Path

import click
import numpy as np

from tts_cli.audio.microphone import capture_microphone
from tts_cli.audio.writing import write_sound
from tts_cli.building.banks.importing import add_to_voice, create_voice
from tts_cli.building.banks.script import Prompt, script, script_sentences
from tts_cli.cli.commands.voice.make import script_options
from tts_cli.cli.commands.voice.manage import show_report
from tts_cli.cli.console import Console, print_note
from tts_cli.dsp.arrays import Floats
from tts_cli.dsp.endpoints import split_at_silences
from tts_cli.dsp.pitch.correlation import HOP_S, track_pitch
from tts_cli.files import write_atomically
from tts_cli.language.pinyin import parse_syllable
from tts_cli.options import EMOTIONS, NEUTRAL
from tts_cli.paths import data_dir
from tts_cli.text.frontend import ReadingOptions
from tts_cli.voices import SAMPLE_RATE_HZ
from tts_cli.voices.catalog import bank_dir, is_installed
from tts_cli.voices.concatenative.bank.loading import unit_paths
from tts_cli.voices.concatenative.recording import Recording
from tts_cli.voices.description import check_name

_FaultOf = Callable[[Floats, str], str]  # of a take, given its prompt

_LIST_NAME = "script.tsv"
_SYLLABLE_GAP_S = 0.3
_SENTENCE_GAP_S = 1.0  # longer than a comma's
_LONGEST_TAKE_S = 20.0
_LEAST_VOICE_S = 0.06  # for each character of a sentence


@click.command()
@click.argument("name")
@script_options
@click.option(
    "--redo",
    metavar="SYLLABLE",
    multiple=True,
    help="Record only this one, or the sentence with this number, again; may be repeated.",
)
@click.option(
    "--emotion",
    type=click.Choice(list(EMOTIONS)),
    metavar="NAME",
    help="With --sentences: the emotion in which you read them.",
)
def record(name: str, size: str | None, redo: tuple[str, ...], emotion: str | None) -> None:
    """Record a voice from the microphone, one prompt at a time.

    Say each syllable or sentence when it appears. Ctrl-C stops and builds the voice from what
    there is; the same command goes on from there.

    \b
    Examples:
      mandarin-tts voice record mei --minimal
      mandarin-tts voice record mei --redo shi1
      mandarin-tts voice record lin --sentences
    """
    takes = data_dir() / "recordings" / check_name(name)
    if size == "sentences":
        _record_sentences(name, takes / (emotion or NEUTRAL), redo, emotion or NEUTRAL)
    elif emotion:
        raise click.UsageError("only sentences can teach an emotion; add --sentences")
    else:
        _record_syllables(name, takes, redo, size or "standard")


def _record_syllables(name: str, takes: Path, redo: tuple[str, ...], size: str) -> None:
    present = set(unit_paths(bank_dir(name))[0] if is_installed(name) else ())
    again = [parse_syllable(written) or "" for written in redo]
    if "" in again:
        raise click.UsageError("--redo takes a syllable with its tone, such as ma1")
    done = present | {path.stem for path in takes.glob("*.wav")}
    prompts = list(map(Prompt, again)) or [p for p in script(size) if p.syllable not in done]
    shown = {prompt.syllable: f"{prompt.marked}  {prompt.example}" for prompt in prompts}
    recorded = _record(shown, takes, _SYLLABLE_GAP_S, _syllable_fault)
    recordings = {
        path.stem: Recording(str(path), path.read_bytes())
        for path in sorted(takes.glob("*.wav"))
        if path.stem in recorded or path.stem not in present
    }
    if not recordings:
        print_note("nothing new was recorded")
    elif is_installed(name):
        show_report(name, add_to_voice(name, recordings, Console(), replacing=recorded))
    else:
        show_report(name, create_voice(name, recordings, Console()))


def _record_sentences(name: str, takes: Path, redo: tuple[str, ...], emotion: str) -> None:
    from tts_cli.building.corpus.finding import CorpusEntry
    from tts_cli.building.hsmm.voices import (
        FEWEST_SENTENCES,
        TrainingRequest,
        adapt_voice,
        check_adaptable,
    )

    sentences = script_sentences()
    paths = {each: takes / f"{each}.wav" for each in sentences}
    # What was learned from other recordings is not to be replaced by these.
    check_adaptable(name, {emotion}, may_replace=(takes / _LIST_NAME).exists())
    again = [number.zfill(3) for number in redo]
    if not set(again) <= set(sentences):
        raise click.UsageError(f"--redo takes a sentence's number, from 1 to {len(sentences)}")
    wanted = again or [each for each in sentences if not paths[each].exists()]
    shown = {each: f"{each}  {sentences[each]}" for each in wanted}
    _record(shown, takes, _SENTENCE_GAP_S, _sentence_fault)
    made = [each for each in sentences if paths[each].exists()]
    if len(made) < FEWEST_SENTENCES:
        print_note(f"a voice needs at least {FEWEST_SENTENCES} sentences")
        return
    write_atomically(takes / _LIST_NAME, "".join(f"{each}\t{sentences[each]}\n" for each in made))
    entries = [CorpusEntry(paths[each], sentences[each], name, emotion) for each in made]
    request = TrainingRequest(name, entries, ReadingOptions())
    show_report(name, adapt_voice(request, None, Console(), may_replace=True))


def _record(
    prompts: Mapping[str, str], folder: Path, gap_s: float, fault_of: _FaultOf
) -> list[str]:
    """Save one good take for each prompt, under its name; return the names that have one."""
    recorded: list[str] = []
    if not prompts:
        return recorded
    with closing(capture_microphone(SAMPLE_RATE_HZ)) as microphone:
        next(microphone)
        folder.mkdir(parents=True, exist_ok=True)
        takes_heard = split_at_silences(
            microphone, SAMPLE_RATE_HZ, gap_s=gap_s, longest_s=_LONGEST_TAKE_S
        )
        try:
            for number, (name, prompt) in enumerate(prompts.items(), 1):
                shown = f"[{number}/{len(prompts)}]  {prompt}"
                print(shown, file=sys.stderr, flush=True)
                for _, take in takes_heard:
                    is_clipped = np.mean(np.abs(take) > 0.99) > 0.001
                    if not (fault := "too loud" if is_clipped else fault_of(take, prompt)):
                        break
                    print(f"{shown}  ({fault}; once more)", file=sys.stderr, flush=True)
                else:
                    break
                write_sound(folder / f"{name}.wav", [take], SAMPLE_RATE_HZ)
                recorded.append(name)
        except KeyboardInterrupt:
            print(file=sys.stderr)
    if len(recorded) < len(prompts):
        print_note(f"{len(prompts) - len(recorded)} to go; run the same command to go on")
    return recorded


def _syllable_fault(take: Floats, prompt: str) -> str:
    if len(take) > 2 * SAMPLE_RATE_HZ:
        return "too long for one syllable"
    return "no voice was heard" if len(track_pitch(take, SAMPLE_RATE_HZ).voiced_hz) < 12 else ""


def _sentence_fault(take: Floats, prompt: str) -> str:
    voice_s = HOP_S * len(track_pitch(take, SAMPLE_RATE_HZ).voiced_hz)
    is_short = voice_s < _LEAST_VOICE_S * sum(map(str.isalpha, prompt))
    return "too short for the sentence" if is_short else ""
