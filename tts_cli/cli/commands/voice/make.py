"""`voice script`, `import` and `record`: making a voice of one's own."""

import sys
from collections.abc import Iterator
from contextlib import closing
from pathlib import Path

import click
import numpy as np

from tts_cli.analysis.script_reading import split_reading
from tts_cli.audio.microphone import listen
from tts_cli.audio.reading import SOUND_SUFFIXES
from tts_cli.audio.writing import write_sound
from tts_cli.cli.commands.voice.manage import show_report
from tts_cli.cli.console import Console, complain
from tts_cli.dsp.arrays import Floats
from tts_cli.dsp.endpoints import split_at_silences
from tts_cli.dsp.pitch.correlation import track_pitch
from tts_cli.language.pinyin import parse_syllable
from tts_cli.paths import data_dir
from tts_cli.voice import SAMPLE_RATE_HZ
from tts_cli.voice.bank.rebuild import unit_paths
from tts_cli.voice.catalog import installed_dir, is_installed, voice_dir
from tts_cli.voice.description import check_name
from tts_cli.voice.importing import add_to_voice, check_free, create_voice, find_recordings
from tts_cli.voice.opening import open_voice
from tts_cli.voice.recordings.script import Prompt, read_script, script
from tts_cli.voice.recordings.take import Recording

_OUR_SCRIPT = "<ours>"  # --script with no file
_minimal = click.option(
    "--minimal", "size", flag_value="minimal", help="The first 150 syllables only."
)
_full = click.option("--full", "size", flag_value="full", help="The other tones too.")


@click.command("script")
@_minimal
@_full
def print_script(size: str | None) -> None:
    """Print the syllables to read for a voice, the most useful first.

    Read each once, clearly, with a pause after it. Unless --full is given, all are first tones:
    high and level, also where no word has that tone.

    \b
    Example:
      mandarin-tts voice script --minimal > script.txt
    """
    for prompt in script(size or "standard"):
        print(f"{prompt.syllable}\t{prompt.marked}\t{prompt.example}".rstrip())


@click.command("import")
@click.argument("words", nargs=-1, type=click.Path(readable=False), metavar="NAME SOURCE")
@click.option(
    "--script",
    "script_file",
    is_flag=False,
    type=click.Path(readable=False),
    flag_value=_OUR_SCRIPT,
    metavar="[FILE]",
    help="SOURCE is one long recording of `voice script`, or of the syllables in FILE.",
)
@click.option("--add", is_flag=True, help="Add to a voice that exists.")
@click.option("--credit", default="", help="Who speaks.")
@click.option("--licence", default="", help="On what terms others may use the voice.")
def import_voice(
    words: tuple[str, ...], script_file: str | None, add: bool, credit: str, licence: str
) -> None:
    """Make a voice from a folder or an archive of recorded syllables.

    Files are WAV, FLAC, Ogg or MP3, named like ma1, mā, lv4, huar1 or ㄇㄚˊ.

    \b
    Examples:
      mandarin-tts voice import mei recordings/ --credit "Mei Lin"
      mandarin-tts voice import mei reading.wav --script
    """
    if len(words) == 1 and script_file not in (None, _OUR_SCRIPT):
        # --script stood before one of the arguments, and took it for its file.
        is_source = Path(script_file).suffix.lower() in SOUND_SUFFIXES
        words, script_file = (words[0], script_file)[:: 1 if is_source else -1], _OUR_SCRIPT
    if len(words) != 2:
        raise click.UsageError("give a NAME for the voice, and the SOURCE of its recordings")
    name, source, console = words[0], Path(words[1]), Console()
    if add and (credit or licence):
        raise click.UsageError(
            "--add keeps a voice's credit and licence; change them in voice.toml"
        )
    if source.suffix == ".voice":
        raise click.UsageError(f"{source} is a whole voice; use `voice install {name} --from`")
    (installed_dir if add else check_free)(name)
    if script_file is None:
        if source.suffix.lower() in SOUND_SUFFIXES:
            raise click.UsageError(f"{source} is one recording; add --script, or give a folder")
        recordings, problems = find_recordings(source)
    else:
        ours = [prompt.syllable for prompt in script("full")]
        syllables = ours if script_file == _OUR_SCRIPT else read_script(Path(script_file))
        recordings, problems = split_reading(source, syllables, open_voice(None, console))
    for problem in problems:
        complain(problem)
    if add:
        show_report(name, add_to_voice(name, recordings, console))
    else:
        show_report(name, create_voice(name, recordings, console, credit=credit, licence=licence))


@click.command()
@click.argument("name")
@_minimal
@_full
@click.option(
    "--redo",
    metavar="SYLLABLE",
    multiple=True,
    help="Record only this one, again; may be repeated.",
)
def record(name: str, size: str | None, redo: tuple[str, ...]) -> None:
    """Record a voice from the microphone, one prompt at a time.

    Say each syllable when it appears. Ctrl-C stops and builds the voice from what there is; the
    same command goes on from there.

    \b
    Examples:
      mandarin-tts voice record mei --minimal
      mandarin-tts voice record mei --redo shi1
    """
    takes = data_dir() / "recordings" / check_name(name)
    present = set(unit_paths(voice_dir(name))[0])
    again = [parse_syllable(written) or "" for written in redo]
    if "" in again:
        raise click.UsageError("--redo takes a syllable with its tone, such as ma1")
    done = present | {path.stem for path in takes.glob("*.wav")}
    prompts = list(map(Prompt, again)) or [
        each for each in script(size or "standard") if each.syllable not in done
    ]
    recorded = list(_record_takes(prompts, takes)) if prompts else []
    recordings = {
        path.stem: Recording(str(path), path.read_bytes())
        for path in sorted(takes.glob("*.wav"))
        if path.stem in recorded or path.stem not in present
    }
    if len(recorded) < len(prompts):
        complain(f"{len(prompts) - len(recorded)} to go; run the same command to go on")
    if not recordings:
        complain("nothing new was recorded")
    elif is_installed(name):
        show_report(name, add_to_voice(name, recordings, Console(), replacing=recorded))
    else:
        show_report(name, create_voice(name, recordings, Console()))


def _record_takes(prompts: list[Prompt], folder: Path) -> Iterator[str]:
    """Save one good take for each prompt, and yield its syllable."""
    with closing(listen(SAMPLE_RATE_HZ)) as microphone:
        next(microphone)
        folder.mkdir(parents=True, exist_ok=True)
        heard = split_at_silences(microphone, SAMPLE_RATE_HZ, gap_s=0.3)
        try:
            for number, prompt in enumerate(prompts, 1):
                shown = f"[{number}/{len(prompts)}]  {prompt.marked}  {prompt.example}"
                print(shown, file=sys.stderr, flush=True)
                for _, take in heard:
                    if not (fault := _fault_of(take)):
                        break
                    print(f"{shown}  ({fault}; once more)", file=sys.stderr, flush=True)
                else:
                    return
                write_sound(folder / f"{prompt.syllable}.wav", [take], SAMPLE_RATE_HZ)
                yield prompt.syllable
        except KeyboardInterrupt:
            print(file=sys.stderr)


def _fault_of(take: Floats) -> str:
    if np.mean(np.abs(take) > 0.99) > 0.001:
        return "too loud"
    if len(take) > 2 * SAMPLE_RATE_HZ:
        return "too long for one syllable"
    return "no voice was heard" if len(track_pitch(take, SAMPLE_RATE_HZ).voiced_hz) < 12 else ""


COMMANDS = (print_script, import_voice, record)
