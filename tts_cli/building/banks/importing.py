"""Creating or extending a concatenative voice from the user's own recordings."""

from collections.abc import Collection, Mapping
from dataclasses import replace

import numpy as np

from tts_cli.building.banks.rebuilding import build_voice
from tts_cli.building.banks.syllable_intake import decode_sample
from tts_cli.building.report import Report
from tts_cli.building.staging import locked, staged
from tts_cli.dsp.pitch.correlation import track_pitch
from tts_cli.errors import TtsError
from tts_cli.language.pinyin import parse_syllable
from tts_cli.reporting import Reporter
from tts_cli.voices import SAMPLE_RATE_HZ
from tts_cli.voices.catalog import bank_dir, is_installed, voice_dir
from tts_cli.voices.concatenative.bank.loading import unit_paths
from tts_cli.voices.concatenative.marks.ledger import corrected_stems
from tts_cli.voices.concatenative.recording import Recording
from tts_cli.voices.concatenative.words.files import corrected_words, word_files
from tts_cli.voices.description import Description, read_description

_RANGE_SAMPLE_COUNT = 40
_RANGE_RATIO = 1.85
_TOP_PERCENTILE = 90  # of the pitch in words

# The top of the speaking range, against the median pitch of a syllable said alone in each tone.
_TOP_BY_TONE = {"1": 1.05, "2": 1.3, "3": 1.65, "4": 1.1, "5": 1.15}


def check_name_unused(name: str) -> None:
    if is_installed(name):
        raise TtsError(f"the voice {name} exists; choose another name, or add to it with --add")


def create_voice(
    name: str,
    recordings: Mapping[str, Recording],
    reporter: Reporter,
    *,
    credit: str = "",
    licence: str = "",
) -> Report:
    folder = voice_dir(name)
    with locked(folder, reporter):
        check_name_unused(name)
        description = replace(_estimate_f0_range(recordings), credit=credit, licence=licence)
        reporter.note(f"The speaker's range is {description.low_hz} to {description.high_hz} Hz")
        with staged(folder) as staging:
            return build_voice(staging, recordings, description, reporter)


def add_to_voice(
    name: str,
    recordings: Mapping[str, Recording],
    reporter: Reporter,
    *,
    replacing: Collection[str] = (),
) -> Report:
    """Add the recordings that a voice lacks or that are in `replacing`; corrected ones stay."""
    folder = bank_dir(name)
    with locked(folder, reporter):
        words = word_files(folder)[0]
        # An imported word with no cuts was left out, and is recorded anew.
        kept = (stem for stem, each in words.items() if each.cuts.exists() or not each.entries)
        present = {*unit_paths(folder)[0], *kept}
        corrected = corrected_stems(folder) | corrected_words(folder)
        added, problems = {}, []
        for syllable, recording in recordings.items():
            file = recording.label
            if syllable in corrected:
                problems.append(f"{file}: {syllable} has your own marks; delete them to replace it")
            elif syllable in present and syllable not in replacing:
                problems.append(f"{file}: the voice has {syllable}; delete that unit to replace it")
            else:
                added[syllable] = recording
        report = build_voice(folder, added, read_description(folder), reporter)
    return report._replace(problems=problems + report.problems)


def _estimate_f0_range(recordings: Mapping[str, Recording]) -> Description:
    syllables = {name: each for name, each in recordings.items() if parse_syllable(name)}
    firsts = {name: each for name, each in syllables.items() if name[-1] == "1"}
    is_of_words = 2 * len(syllables) < len(recordings)
    chosen = recordings if is_of_words else firsts if len(firsts) >= 5 else syllables
    pitches_hz = {}
    for name, samples in decode_sample(chosen, _RANGE_SAMPLE_COUNT * (1 + 2 * is_of_words)).items():
        track = track_pitch(samples, SAMPLE_RATE_HZ, ceiling_hz=700)
        if len(clear_hz := track.f0_hz[(track.f0_hz > 0) & (track.periodicity > 0.8)]) >= 5:
            pitches_hz[name] = clear_hz
    if not pitches_hz:
        raise TtsError("no voiced sound was found in the recordings; check that they hold speech")
    if is_of_words:
        top_hz = np.percentile(np.concatenate(list(pitches_hz.values())), _TOP_PERCENTILE)
    else:
        top_hz = np.median([np.median(hz) * _TOP_BY_TONE[n[-1]] for n, hz in pitches_hz.items()])
    high_hz = float(np.clip(top_hz, 80, 800))
    return Description(round(high_hz / _RANGE_RATIO), round(high_hz), "imported")
