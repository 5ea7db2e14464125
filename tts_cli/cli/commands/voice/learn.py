"""`voice train` and `voice adapt`: building an HSMM voice from recorded sentences."""

from collections.abc import Callable
from functools import wraps
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from tts_cli.building.install import install_known
from tts_cli.cli.commands.voice.manage import show_report
from tts_cli.cli.console import Console, print_note
from tts_cli.cli.speech_options import complete_voice
from tts_cli.cli.text_input import NAMED_PATH, dictionary_option
from tts_cli.errors import TtsError
from tts_cli.options import EMOTIONS
from tts_cli.text.frontend import ReadingOptions
from tts_cli.voices.catalog import AVERAGE
from tts_cli.voices.description import check_name

if TYPE_CHECKING:
    from tts_cli.building.hsmm.voices import TrainingRequest


def _corpus_options(command: Callable[..., None]) -> Callable[..., None]:
    """Add the corpus arguments and options, which the command receives as one `request`."""

    @click.argument("name")
    @click.argument("corpora", nargs=-1, required=True, type=NAMED_PATH, metavar="CORPUS...")
    @click.option(
        "--emotion",
        type=click.Choice(list(EMOTIONS)),
        metavar="NAME",
        help="The emotion of the recordings, such as sad. Those marked otherwise are left out.",
    )
    @click.option("--credit", default="", help="Who speaks.")
    @click.option("--licence", default="", help="On what terms others may use the voice.")
    @click.option(
        "--trust-text", is_flag=True, help="Do not check that the recordings say their text."
    )
    @click.option("--encoding", metavar="NAME", help="The text's encoding, if it is guessed wrong.")
    @dictionary_option
    @wraps(command)
    def with_request(
        name: str,
        corpora: tuple[Path, ...],
        emotion: str | None,
        credit: str,
        licence: str,
        trust_text: bool,
        encoding: str | None,
        dictionaries: tuple[Path, ...],
        **rest: Any,
    ) -> None:
        from tts_cli.building.corpus.finding import find_entries
        from tts_cli.building.hsmm.voices import TrainingRequest

        check_name(name)
        entries, problems = find_entries(corpora, encoding)
        for problem in problems:
            print_note(f"Left out {problem}")
        if emotion:
            entries = [e._replace(emotion=emotion) for e in entries if e.emotion in ("", emotion)]
            if not entries:
                raise TtsError(
                    f"the corpus marks none of its recordings {emotion}; leave out --emotion"
                )
        request = TrainingRequest(
            name, entries, ReadingOptions(dictionaries), credit, licence, not trust_text
        )
        command(request=request, **rest)

    return with_request


@click.command()
@_corpus_options
def train(request: "TrainingRequest") -> None:
    """Train a statistical voice on recorded sentences; on several speakers, their average.

    A CORPUS is a folder of recordings with a .txt or .lab beside each, or with a list of their
    texts: LJSpeech's, Common Voice's, AISHELL's, or a table of name, text, speaker and emotion.
    After an interruption the same command resumes. For under half an hour of speech, use `adapt`.

    \b
    Example:
      mandarin-tts voice train news recordings/
    """
    from tts_cli.building.hsmm.voices import train_voice

    show_report(request.name, train_voice(request, Console()))


@click.command()
@_corpus_options
@click.option(
    "--base",
    metavar="VOICE",
    shell_complete=complete_voice,
    help="The statistical voice to start from: NAME itself for a new emotion, else average.",
)
@click.option("--replace", is_flag=True, help="Replace what the voice has already learned.")
def adapt(request: "TrainingRequest", base: str | None, replace: bool) -> None:
    """Make a person's voice from a few minutes of their sentences, or teach a voice an emotion.

    A CORPUS is as for `train`. `voice script --sentences` prints sentences to read.

    \b
    Examples:
      mandarin-tts voice adapt mei recordings/
      mandarin-tts voice adapt mei sad-recordings/ --emotion sad
    """
    from tts_cli.building.hsmm.voices import adapt_voice

    if request.name == AVERAGE:
        install_known(AVERAGE)
    show_report(request.name, adapt_voice(request, base, Console(), may_replace=replace))


COMMANDS = (train, adapt)
