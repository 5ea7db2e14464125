"""How many English words of mixed sentences Whisper fails to write."""

import re
from pathlib import Path

import click

from benchmarks import judges
from benchmarks.quality import spoken
from tts_cli import Synthesizer

_AT_ONCE = 4  # sentences in a window


@click.command(help=__doc__)
@click.argument("voices", nargs=-1, required=True)
@click.option("--tuning", is_flag=True, help="Use the sentences set aside for tuning.")
def main(voices: list[str], tuning: bool) -> None:
    lines = Path(__file__).with_name("mixed.txt").read_text(encoding="utf-8").splitlines()
    texts = lines[1 if tuning else 2 :: 2]
    groups = [texts[start : start + _AT_ONCE] for start in range(0, len(texts), _AT_ONCE)]
    for voice in voices:
        synthesizer, missed, total = Synthesizer(voice), [], 0
        sounds = [spoken(synthesizer, "".join(group)) for group in groups]
        for group, heard in zip(groups, judges.transcribe(sounds), strict=True):
            words = re.findall("[a-z]+", "".join(group).lower())
            missed += [word for word in words if word not in re.findall("[a-z]+", heard.lower())]
            total += len(words)
        print(f"{voice}: {len(missed) / total:.0%} of {total} words missed:", *missed, flush=True)


if __name__ == "__main__":
    main()
