"""Voiceless initials: each burst or frication is time-scaled to its row, and never repitched."""

from functools import cache

from tts_cli.dsp.arrays import Floats
from tts_cli.dsp.stretching.noise import MILD_STRETCH, fade_in, fit_noise
from tts_cli.voices.concatenative.index import Index
from tts_cli.voices.concatenative.synthesis.layout import Layout
from tts_cli.voices.consonants import LONGEST_OPENING, Consonant, consonant_of
from tts_cli.voices.timing import SAMPLES_PER_MS

# In running speech a fricative forms while the voice is still dying away.
_FRICATIVE_LEAD_MS = 25
_LEAST_NOISE = 0.8  # of the usual: when time is short, the closure gives way first
_LONGEST_UNASPIRATED = 1.35  # of the usual
_RELEASE_HEAD = 0.4  # the share of a shortened release that is its start, with the burst
_ATTACK = SAMPLES_PER_MS // 2
# The share of a fricative in which it swells: between vowels, and after a pause.
_SWELL, _FIRST_SWELL = 0.33, 0.6
_FADE_STEP = 48  # few distinct fade lengths keep their cache small


def add_initials(out: Floats, layout: Layout, index: Index, *, offset: int, gain: float) -> None:
    """Add the initials to `out`, whose sample `offset` is the sentence's first."""
    first_grains = index.unit_first_grain[layout.units]
    columns = (
        layout.timing.starts + offset,
        layout.timing.onsets + offset,
        layout.timing.follows * layout.transition_scale * SAMPLES_PER_MS,
        layout.gains * gain,
        *index.unit_noise[layout.units].T,
        index.grain_period[first_grains].astype(int),
    )
    for row, start, onset, lead_scale, level, source_start, source_onset, period in zip(
        layout.rows, *(column.tolist() for column in columns), strict=True
    ):
        consonant = consonant_of(row.syllable)
        if not consonant or onset == start:
            continue
        noise = index.samples[source_start:source_onset]
        if consonant.closure_ms:
            longest = _longest_release(consonant, len(noise), from_word=layout.from_words)
            piece = _release(noise, consonant, onset - start, longest, follows=lead_scale > 0)
        else:
            reach = min(onset - start + int(_FRICATIVE_LEAD_MS * lead_scale), onset - offset)
            piece = _fricative(noise, reach, _SWELL if lead_scale else _FIRST_SWELL)
        length = len(piece)
        overlap = min(length, period) // 8 * 8
        piece[length - overlap :] *= _fade_out(overlap)
        piece *= level
        out[onset - length : onset] += piece


def _longest_release(consonant: Consonant, recorded: int, *, from_word: bool) -> int:
    """Return a release's limit in samples. One from a slow word would make z sound like s."""
    if not from_word:
        return int(consonant.longest_stretch * recorded)
    is_aspirated = consonant.longest_stretch > MILD_STRETCH
    usual = consonant.noise_ms * SAMPLES_PER_MS
    return recorded if is_aspirated else min(recorded, int(_LONGEST_UNASPIRATED * usual))


def _release(
    noise: Floats, consonant: Consonant, length: int, longest: int, *, follows: bool
) -> Floats:
    """Return the audible part of a stop or an affricate; the rest of `length` is its closure."""
    if follows:
        share = consonant.noise_ms / (consonant.noise_ms + consonant.closure_ms)
        least = _LEAST_NOISE * consonant.noise_ms * SAMPLES_PER_MS
        length = int(min(length, max(share * length, least)))
    else:
        length = min(length, int(LONGEST_OPENING * consonant.noise_ms * SAMPLES_PER_MS))
    length = min(length, longest)
    piece = fit_noise(noise, length, head_share=_RELEASE_HEAD)
    piece[:_ATTACK] *= fade_in(_ATTACK)[:length]
    return piece


def _fricative(noise: Floats, length: int, swell_share: float) -> Floats:
    # Its recorded swell is too slow for running speech.
    piece = fit_noise(noise[-max(length, 2 * len(noise) // 3) :], length)
    swell = int(length * swell_share) // _FADE_STEP * _FADE_STEP
    piece[:swell] *= fade_in(swell)
    return piece


@cache
def _fade_out(length: int) -> Floats:
    """Return the complement of the first grain's rising half."""
    return fade_in(length)[::-1] ** 2
