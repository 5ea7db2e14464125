"""`voice script` and `voice import`: making a voice from one's own recordings."""

from collections.abc import Callable
from pathlib import Path

import click

from tts_cli.audio.reading import SOUND_SUFFIXES
from tts_cli.building.banks.collecting import find_recordings
from tts_cli.building.banks.importing import add_to_voice, check_name_unused, create_voice
from tts_cli.building.banks.script import read_script, script, script_sentences
from tts_cli.building.banks.script_alignment import split_reading
from tts_cli.building.opening import open_voice
from tts_cli.cli.commands.voice.manage import show_report
from tts_cli.cli.console import Console, print_note
from tts_cli.voices.catalog import FORMANT, SHIPPED, bank_dir

_OUR_SCRIPT = "<ours>"  # --script with no file


def script_options(command: Callable[..., None]) -> Callable[..., None]:
    """Add the flags that choose a script, which the command receives as `size`."""
    for size, about in (
        ("sentences", "100 sentences instead, for a statistical voice."),
        ("full", "The other tones too."),
        ("minimal", "The first 150 syllables only."),
    ):
        command = click.option(f"--{size}", "size", flag_value=size, help=about)(command)
    return command


@click.command("script")
@script_options
def print_script(size: str | None) -> None:
    """Print the syllables to read for a voice, the most useful first.

    Read each once, clearly, with a pause after it. Unless --full is given, all are first tones:
    high and level, also where no word has that tone. Sentences come each after a name for its
    recording, as a list that `voice adapt` reads.

    \b
    Examples:
      mandarin-tts voice script --minimal > script.txt
      mandarin-tts voice script --sentences > recordings/script.tsv
    """
    if size == "sentences":
        print(*map("\t".join, script_sentences().items()), sep="\n")
        return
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
    """Make a voice from a folder or an archive of recorded syllables or words.

    Files are WAV, FLAC, Ogg or MP3. Syllables are named like ma1, mā, lv4, huar1 or ㄇㄚˊ, and
    words like 银行, yin2hang2 or 长大_zhǎngdà.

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
    (bank_dir if add else check_name_unused)(name)
    if script_file is None:
        if source.suffix.lower() in SOUND_SUFFIXES:
            raise click.UsageError(f"{source} is one recording; add --script, or give a folder")
        recordings, problems = find_recordings(source)
    else:
        ours = [prompt.syllable for prompt in script("full")]
        syllables = ours if script_file == _OUR_SCRIPT else read_script(Path(script_file))
        # The built-in voices have never said a syllable by itself.
        if (reference := open_voice(None, console)).name in SHIPPED:
            reference = open_voice(FORMANT, console)
        recordings, problems = split_reading(source, syllables, reference)
    for problem in problems:
        print_note(problem)
    if add:
        show_report(name, add_to_voice(name, recordings, console))
    else:
        show_report(name, create_voice(name, recordings, console, credit=credit, licence=licence))


COMMANDS = (print_script, import_voice)
