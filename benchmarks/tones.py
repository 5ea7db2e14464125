"""How often `tone recognize` is right, and `tone change` lands, on the held-out syllables."""

from collections import Counter
from contextlib import suppress
from pathlib import Path

import click
import numpy as np

from benchmarks.modification_measures import GROSS_ERROR, praat_pitch
from corpora.tone_syllables import RATE_HZ, Labelled, labelled_syllables
from tts_cli.analysis.tones.change import impose_contour, match_tone
from tts_cli.analysis.tones.contour import syllable_contour
from tts_cli.analysis.tones.recognition import recognize_tone
from tts_cli.audio.reading import read_mono
from tts_cli.errors import TtsError
from tts_cli.prosody.shapes import CITATION_SHAPES

_CHANGED_FOR_EACH_TONE = 8


def recognition(syllables: list[Labelled]) -> str:
    """Return a line of accuracy and confusions. A refusal is an error, shown as tone 0."""
    pairs = [
        (each.tone, recognize_tone(contour) if (contour := each.contour()) else 0)
        for each in syllables
    ]
    mistakes = Counter(f"{said} as {found}" for said, found in pairs if said != found)
    return f"{1 - mistakes.total() / len(pairs):.1%} of {len(pairs)} right; {dict(mistakes)}"


def changes(syllables: list[Labelled], detail: str) -> str:
    """Change some syllables of each tone to every other tone."""
    landed, errors = [], []
    for tone in range(1, 5):
        of_tone = [each for each in syllables if each.tone == tone]
        for each in of_tone[:: len(of_tone) // _CHANGED_FOR_EACH_TONE][:_CHANGED_FOR_EACH_TONE]:
            samples, contour = read_mono(each.path, RATE_HZ, longest_s=10), each.contour()
            for target in {1, 2, 3, 4} - {tone}:
                landed.append(False)
                if contour is None:
                    continue
                new_hz = match_tone(contour).changed_hz(CITATION_SHAPES[target], detail=detail)
                changed = impose_contour(samples[:, None], RATE_HZ, contour, new_hz)[:, 0]
                times_s, found_hz = praat_pitch(changed)
                wanted_hz = np.interp(times_s, contour.times_s, new_hz, left=0, right=0)
                both = found_hz * wanted_hz > 0
                errors += np.abs(found_hz[both] / wanted_hz[both] - 1).tolist()
                with suppress(TtsError):
                    landed[-1] = recognize_tone(syllable_contour(changed, RATE_HZ)) == target
    return (
        f"{np.mean(landed):.0%} of {len(landed)} recognized as the new tone; by Praat, median "
        f"error {np.median(errors):.1%}, gross {np.mean(np.array(errors) > GROSS_ERROR):.1%}"
    )


@click.command(help=__doc__)
@click.argument("folders", nargs=-1, required=True, type=click.Path(exists=True, path_type=Path))
@click.option("--gcin-file", default="3.ogg", help="5.ogg is a speaker who was never fitted.")
@click.option("--change", is_flag=True, help="Also measure changes of tone.")
def main(folders: list[Path], gcin_file: str, change: bool) -> None:
    for folder in folders:
        held = [
            each for each in labelled_syllables(folder, gcin_file=gcin_file) if each.is_held_out
        ]
        print(f"{folder}: {recognition(held)}", flush=True)
        for detail in ("fine", "all") if change else ():
            print(f"  --detail {detail}: {changes(held, detail)}", flush=True)


if __name__ == "__main__":
    main()
