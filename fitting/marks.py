"""Write a known voice's automatic marks to pitchmarks/, and its checksums to voicebank/."""

from pathlib import Path

import click

from tts_cli.building.banks.syllable_intake import decode, room_noise
from tts_cli.building.sources.archives import read_files
from tts_cli.building.sources.download import sha256
from tts_cli.errors import TtsError
from tts_cli.files import write_atomically
from tts_cli.paths import shipped_dir
from tts_cli.voices.concatenative.bank.unit import clean
from tts_cli.voices.concatenative.file_names import NAMINGS
from tts_cli.voices.concatenative.marks.automatic import mark_syllable
from tts_cli.voices.concatenative.marks.shipped import ShippedMarks, format_shipped_marks
from tts_cli.voices.concatenative.recording import Recording
from tts_cli.voices.recipes import known_recipes


@click.command(help=__doc__)
@click.argument("voice")
@click.argument("folder", type=click.Path(exists=True, file_okay=False, path_type=Path))
def main(voice: str, folder: Path) -> None:
    recipe = known_recipes()[voice]
    syllable_of, low_hz = NAMINGS[recipe.naming], recipe.description.low_hz
    recordings = {
        str(syllable_of(path)): Recording(str(path), content)
        for path, content in sorted(read_files(folder, syllable_of).items())
    }
    noise = room_noise(recordings, low_hz)
    marks, checksums = {}, []
    for name, recording in recordings.items():
        decoded = decode(recording)
        try:
            found = mark_syllable(
                clean(decoded, noise, low_hz), name, low_hz, recipe.description.high_hz
            )
        except TtsError as error:
            print(f"{recording.label} is left out: {error}")
            continue
        marks[name] = ShippedMarks.made_for(decoded, found)
        checksums.append(f"{sha256(recording.content)}  {recording.label}\n")
    write_atomically(recipe.marks_path, format_shipped_marks(marks))
    write_atomically(shipped_dir("voicebank") / f"{voice}.sha256", "".join(checksums))


if __name__ == "__main__":
    main()
