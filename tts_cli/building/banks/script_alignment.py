"""Viterbi alignment of one long recording with its script, allowing skips and repeats.

Each utterance is scored against every syllable of the script as a reference voice says it.
"""

from collections.abc import Sequence
from pathlib import Path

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

# Scores are in standard deviations above an utterance's mean similarity to all syllables.
_MATCH_SCORE = 2.4
_WARNING_SCORE = 0.3
_LEAST_SLIP_SCORE = 1.5
_LEAST_RUN_SCORE = 1.45  # a path through the wrong script still averages about 1
_SKIP_COST, _FURTHER_SKIP_COST, _INSERTION_COST, _REPEAT_COST = 4.0, 0.6, 4.0, 3.5


def split_reading(
    path: Path, syllables: Sequence[str], reference: Voice
) -> tuple[dict[str, Recording], list[str]]:
    """Return the takes by syllable, and a note on each skip, repeat or stray sound."""
    starts_s, takes = _utterances(path)
    # Further syllables show what a chance score is, however short the script.
    compared = [*syllables, *(prompt.syllable for prompt in script("minimal"))]
    templates = _standardized(
        np.array([_features(_synthesize(name, reference)) for name in compared])
    )
    observed = _standardized(np.array([_features(take) for take in takes]))
    scores = _similarity(observed, templates)[:, : len(syllables)]
    places = _viterbi(scores)
    for _ in range(2):
        scores = _similarity(_adapted(observed, templates, places), templates)[:, : len(syllables)]
        places = _viterbi(scores)

    recordings, problems = {}, []
    steps = np.diff(np.maximum.accumulate(places), prepend=-1)
    own = np.where(places < 0, _LEAST_RUN_SCORE, scores[np.arange(len(places)), places])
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
        is_poor = is_near_slip and own[number] < _LEAST_SLIP_SCORE
        if is_poor or fits[number] < _LEAST_RUN_SCORE:
            problems.append(f"{when}: this may not be {name}, and is left out; record it again")
            continue
        if own[number] < _WARNING_SCORE:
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
    return recordings, problems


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


def _synthesize(syllable: str, voice: Voice) -> Floats:
    about, shape = voice.description, CITATION_SHAPES[int(syllable[-1])]
    row = Row(syllable, 420, shape, about.low_hz, 0.9 * about.high_hz)
    return voice.prepare([Row(PAUSE, 150), row, Row(PAUSE, 50)], SpeechOptions(), QUIET)()


def _features(samples: Floats) -> Floats:
    """Return the MFCCs at fixed points of the consonant and of the final, as one vector."""
    voice = level_db(band_pass(samples, SAMPLE_RATE_HZ, 150, 1000), length=2 * _HOP, hop=_HOP)
    onset = np.flatnonzero(voice > voice.max() - 11)[0]
    end = np.flatnonzero(voice > voice.max() - 16)[-1]
    in_final = onset + (end - onset) * np.linspace(0.05, 0.95, 7)
    points = np.concatenate([onset + np.array([-8, -5, -2]), in_final])
    cepstra = mel_cepstra(samples / np.abs(samples).max(), SAMPLE_RATE_HZ, hop=_HOP, count=8)
    around = np.clip(np.rint(points).astype(int)[:, None] + [-1, 0, 1], 0, len(cepstra) - 1)
    return cepstra[around].mean(axis=1).ravel()


def _standardized(features: Floats) -> Floats:
    """Return the features less the speaker's mean, scaled so that broad shapes weigh most."""
    spread = features.std(axis=0) + 1e-9
    return (features - features.mean(axis=0)) / np.sqrt(spread * spread.mean())


def _similarity(observed: Floats, templates: Floats) -> Floats:
    products = observed @ (templates / np.linalg.norm(templates, axis=1, keepdims=True)).T
    spread = products.std(axis=1, keepdims=True) + 1e-9
    return (products - products.mean(axis=1, keepdims=True)) / spread


def _adapted(observed: Floats, templates: Floats, places: np.ndarray) -> Floats:
    """Return the features mapped to the reference speaker by cross-validated ridge regression."""
    if (places >= 0).sum() < _FEWEST_FOR_ADAPTING:
        return observed
    adapted, folds = np.empty_like(observed), np.arange(len(observed)) % _FOLDS
    ridge = 60 * np.eye(observed.shape[1])
    for fold in range(_FOLDS):
        others = (folds != fold) & (places >= 0)
        inputs, outputs = observed[others], templates[places[others]]
        mapping = np.linalg.solve(inputs.T @ inputs + ridge, inputs.T @ outputs + 0.5 * ridge)
        adapted[folds == fold] = observed[folds == fold] @ mapping
    return adapted


def _viterbi(scores: Floats) -> np.ndarray:
    """Return each utterance's place in the script, or -1 for a sound that is not in it."""
    evidence = np.maximum(_MATCH_SCORE * (scores - _MATCH_SCORE / 2), -5)
    count = evidence.shape[1]
    # State s: the first s syllables are behind the reader.
    totals = np.append(0.0, np.full(count, -np.inf))
    ramp = _FURTHER_SKIP_COST * np.arange(count)
    backpointers, is_insertion = [], []
    for row in evidence:
        raised = totals[:-1] + ramp
        best_earlier = np.maximum.accumulate(raised)
        earlier = np.maximum.accumulate(np.where(raised == best_earlier, np.arange(count), 0))
        moves = np.full((4, count + 1), -np.inf)
        moves[0, 1:] = totals[:-1] + row
        moves[1, 1:] = best_earlier - ramp - _SKIP_COST + row
        moves[2, 1:] = totals[1:] - _REPEAT_COST + row
        moves[3] = totals - _INSERTION_COST
        states, move = np.arange(count + 1), moves.argmax(axis=0)
        sources = np.choose(move, [states - 1, np.append(0, earlier), states, states])
        backpointers.append(sources.astype(np.int16))
        is_insertion.append(move == 3)
        totals = moves.max(axis=0)
    state, places = int(totals.argmax()), []
    for sources, extra in zip(reversed(backpointers), reversed(is_insertion), strict=True):
        places.append(-1 if extra[state] else state - 1)
        state = int(sources[state])
    return np.array(places[::-1])
