"""Naming the syllables in one long recording of a script, despite skips and repeats.

Each utterance is compared with every syllable of the script as an installed voice says it, and
the best path through those likenesses says which is which.
"""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from tts_cli.audio.reading import open_sound, to_mono
from tts_cli.building.banks.script import MOST_SYLLABLES, script
from tts_cli.dsp.arrays import Floats, level_db, moving_average
from tts_cli.dsp.endpoints import split_at_silences
from tts_cli.dsp.filtering.bands import band_pass
from tts_cli.dsp.filtering.resample import resample_stream
from tts_cli.dsp.spectra.mfcc import mel_cepstra
from tts_cli.errors import TtsError
from tts_cli.options import SpeechOptions
from tts_cli.prosody.plan import PAUSE, Row
from tts_cli.prosody.shapes import CITATION_SHAPES
from tts_cli.reporting import QUIET
from tts_cli.voices import SAMPLE_RATE_HZ
from tts_cli.voices.concatenative.recording import Recording
from tts_cli.voices.interface import Voice

LONGEST_RECORDING_S = 2 * 3600
_HOP = SAMPLE_RATE_HZ // 100
_FOLDS = 8
_FEWEST_FOR_ADAPTING = 24

# Likeness is in standard deviations above an utterance's likeness to syllables in general.
_TRUE_LIKENESS = 2.4
_DOUBTFUL_LIKENESS = 0.3
_LEAST_LIKENESS_NEAR_SLIP = 1.5
_LEAST_RUN_LIKENESS = 1.45  # a path through the wrong script still averages about 1
_SKIP_COST, _FURTHER_SKIP_COST, _EXTRA_COST, _REPEAT_COST = 4.0, 0.6, 4.0, 3.5


class Split(NamedTuple):
    recordings: dict[str, Recording]
    problems: list[str]


def split_reading(path: Path, syllables: Sequence[str], reference: Voice) -> Split:
    starts_s, takes = _utterances(path)
    # Further syllables show what a chance likeness is, however short the script.
    compared = [*syllables, *(prompt.syllable for prompt in script("minimal"))]
    known = _standardized(np.array([_portrait(_spoken(name, reference)) for name in compared]))
    heard = _standardized(np.array([_portrait(take) for take in takes]))
    likeness = _likeness(heard, known)[:, : len(syllables)]
    places = _best_path(likeness)
    for _ in range(2):
        likeness = _likeness(_adapted(heard, known, places), known)[:, : len(syllables)]
        places = _best_path(likeness)

    recordings, problems = {}, []
    steps = np.diff(np.maximum.accumulate(places), prepend=-1)
    own = np.where(places < 0, _LEAST_RUN_LIKENESS, likeness[np.arange(len(places)), places])
    fits = moving_average(own, 11)
    is_slip = (steps != 1) | (places < 0)
    for number, place in enumerate(places):
        when = f"at {int(starts_s[number] // 60)}:{starts_s[number] % 60:04.1f}"
        if place < 0:
            problems.append(f"{when}: a sound that is not the script's next syllable is left out")
            continue
        name = syllables[place]
        if steps[number] > 1:
            skipped = syllables[place - steps[number] + 1 : place]
            problems.append(f"{when}: {_listed(skipped)} skipped before {name}")
        elif steps[number] == 0:
            problems.append(f"{when}: {name} is repeated; the last take is kept")
        is_near_slip = is_slip[max(0, number - 1) : number + 2].any()
        if fits[number] < _LEAST_RUN_LIKENESS or (
            is_near_slip and own[number] < _LEAST_LIKENESS_NEAR_SLIP
        ):
            problems.append(f"{when}: this may not be {name}, and is left out; record it again")
            continue
        if own[number] < _DOUBTFUL_LIKENESS:
            problems.append(f"{when}: this is kept as {name}, but sounds unlike it; listen to it")
        recordings[name] = Recording(f"{name} {when}", takes[number])
    if len(recordings) < len(takes) / 2:
        raise TtsError(
            f"only {len(recordings)} of the {len(takes)} sounds in {path} follow the script; "
            "give the script that was read, and pause between syllables"
        )
    is_whole_list = places.max() + 1 in (len(script("minimal")), len(script()))
    if (unread := syllables[places.max() + 1 :]) and not is_whole_list:
        problems.append(
            f"the recording ends before {unread[0]}, syllable {places.max() + 2} of the script"
        )
    return Split(recordings, problems)


def _listed(names: Sequence[str]) -> str:
    return " ".join(names[:8]) + (f" and {len(names) - 8} more" if len(names) > 8 else "")


def _utterances(path: Path) -> tuple[list[float], list[Floats]]:
    with open_sound(path) as sound:
        if sound.count_frames() > LONGEST_RECORDING_S * sound.rate_hz:
            raise TtsError(f"{path} is longer than 2 hours; import it in parts, with --add")
        blocks = map(to_mono, sound.blocks(1 << 18, "float32"))
        chunks = resample_stream(blocks, sound.rate_hz, SAMPLE_RATE_HZ)
        found = [
            (start_s, take.astype(np.float32))
            for start_s, take in split_at_silences(chunks, SAMPLE_RATE_HZ)
        ]
    if not 2 <= len(found) <= MOST_SYLLABLES:
        raise TtsError(
            f"{path} holds {len(found)} separate sounds; "
            "read the script with a pause after each syllable"
        )
    return [start_s for start_s, _ in found], [take for _, take in found]


def _spoken(syllable: str, voice: Voice) -> Floats:
    about, shape = voice.description, CITATION_SHAPES[int(syllable[-1])]
    row = Row(syllable, 420, shape, about.low_hz, 0.9 * about.high_hz)
    return voice.prepare([Row(PAUSE, 150), row, Row(PAUSE, 50)], SpeechOptions(), QUIET)()


def _portrait(samples: Floats) -> Floats:
    """The spectrum at fixed points of the consonant and of the final."""
    voice = level_db(band_pass(samples, SAMPLE_RATE_HZ, 150, 1000), length=2 * _HOP, hop=_HOP)
    onset = np.flatnonzero(voice > voice.max() - 11)[0]
    end = np.flatnonzero(voice > voice.max() - 16)[-1]
    points = np.concatenate(
        [onset + np.array([-8, -5, -2]), onset + (end - onset) * np.linspace(0.05, 0.95, 7)]
    )
    cepstra = mel_cepstra(samples / np.abs(samples).max(), SAMPLE_RATE_HZ, hop=_HOP, count=8)
    around = np.clip(np.rint(points).astype(int)[:, None] + [-1, 0, 1], 0, len(cepstra) - 1)
    return cepstra[around].mean(axis=1).ravel()


def _standardized(portraits: Floats) -> Floats:
    """Against the speaker's own average, with the broad spectral shapes weighing most."""
    spread = portraits.std(axis=0) + 1e-9
    return (portraits - portraits.mean(axis=0)) / np.sqrt(spread * spread.mean())


def _likeness(heard: Floats, known: Floats) -> Floats:
    products = heard @ (known / np.linalg.norm(known, axis=1, keepdims=True)).T
    return (products - products.mean(axis=1, keepdims=True)) / (
        products.std(axis=1, keepdims=True) + 1e-9
    )


def _adapted(heard: Floats, known: Floats, places: np.ndarray) -> Floats:
    """Map the speaker onto the reference; no utterance helps to fit its own map."""
    if (places >= 0).sum() < _FEWEST_FOR_ADAPTING:
        return heard
    adapted, folds = np.empty_like(heard), np.arange(len(heard)) % _FOLDS
    ridge = 60 * np.eye(heard.shape[1])
    for fold in range(_FOLDS):
        others = (folds != fold) & (places >= 0)
        inputs, outputs = heard[others], known[places[others]]
        mapping = np.linalg.solve(inputs.T @ inputs + ridge, inputs.T @ outputs + 0.5 * ridge)
        adapted[folds == fold] = heard[folds == fold] @ mapping
    return adapted


def _best_path(likeness: Floats) -> np.ndarray:
    """Each utterance's place in the script, or -1 for a sound that is none of its syllables."""
    evidence = np.maximum(_TRUE_LIKENESS * (likeness - _TRUE_LIKENESS / 2), -5)
    count = evidence.shape[1]
    # State s: the first s syllables are behind the reader.
    totals = np.append(0.0, np.full(count, -np.inf))
    ramp = _FURTHER_SKIP_COST * np.arange(count)
    came_from, is_extra = [], []
    for row in evidence:
        raised = totals[:-1] + ramp
        best_earlier = np.maximum.accumulate(raised)
        earlier = np.maximum.accumulate(np.where(raised == best_earlier, np.arange(count), 0))
        moves = np.full((4, count + 1), -np.inf)
        moves[0, 1:] = totals[:-1] + row
        moves[1, 1:] = best_earlier - ramp - _SKIP_COST + row
        moves[2, 1:] = totals[1:] - _REPEAT_COST + row
        moves[3] = totals - _EXTRA_COST
        states, move = np.arange(count + 1), moves.argmax(axis=0)
        came_from.append(
            np.choose(move, [states - 1, np.append(0, earlier), states, states]).astype(np.int16)
        )
        is_extra.append(move == 3)
        totals = moves.max(axis=0)
    state, places = int(totals.argmax()), []
    for sources, extra in zip(reversed(came_from), reversed(is_extra), strict=True):
        places.append(-1 if extra[state] else state - 1)
        state = int(sources[state])
    return np.array(places[::-1])
