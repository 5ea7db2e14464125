"""Make a voice as yue is made, but from words that benchmarks.clarity does not say.

It is left installed as yue-unheard.
"""

import shutil
from pathlib import Path

import click

from benchmarks.clarity import texts_of_tests
from benchmarks.quality import everyday_sentences
from corpora.spoken_words import all_words
from fitting.word_bank import choose_words
from tts_cli.building.banks.rebuilding import build_voice
from tts_cli.building.staging import staged
from tts_cli.cli.console import Console
from tts_cli.voices.catalog import voice_dir
from tts_cli.voices.concatenative.recording import Recording
from tts_cli.voices.recipes import known_recipes


@click.command(help=__doc__)
@click.argument("data", type=click.Path(exists=True, file_okay=False, path_type=Path))
@click.option("--tuning", is_flag=True, help="Leave out the words set aside for tuning instead.")
def main(data: Path, tuning: bool) -> None:
    words, sentences = texts_of_tests(data, tuning)
    said = "".join([*words, *sentences, *everyday_sentences(tuning=tuning)])
    paths = all_words(data / "hsk")
    chosen = choose_words(word for word in paths if len(word) == 1 or word not in said)
    recordings = {word: Recording(paths[word].name, paths[word].read_bytes()) for word in chosen}
    folder = voice_dir("yue-unheard")
    shutil.rmtree(folder, ignore_errors=True)
    with staged(folder) as staging:
        report = build_voice(staging, recordings, known_recipes()["yue"].description, Console())
    print(*report.problems, report.coverage, sep="\n")


if __name__ == "__main__":
    main()
