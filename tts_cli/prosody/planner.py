"""Prosody planning: predicts an utterance's targets, applies the options and inserts pauses."""

import math
from collections.abc import Callable
from dataclasses import replace
from itertools import accumulate, compress, pairwise, starmap
from typing import NamedTuple

import numpy as np

from tts_cli.dsp.arrays import Floats
from tts_cli.language.pinyin import SONORANT_INITIALS, split_syllable
from tts_cli.options import SpeechOptions
from tts_cli.prosody.context import word_ends
from tts_cli.prosody.contour_coding import USUAL_WIDTH, encode_contours, quartic_details
from tts_cli.prosody.expression import (
    Modifier,
    apply_modifier,
    apply_mood,
    emotion_modifier,
    emphasis_modifier,
)
from tts_cli.prosody.model import Targets
from tts_cli.prosody.plan import HIGHEST_HZ, LOWEST_HZ, PAUSE, SILENT_DB, Plan, Row
from tts_cli.prosody.styles import style_targets
from tts_cli.prosody.vowelless import shorten_bare_consonants
from tts_cli.text.utterance import PLAIN, Boundary, Delivery, Utterance


class SpeakerProsody(NamedTuple):
    """What the planner needs of one voice: its pitch range, and any prosody model of its own."""

    low_hz: float
    high_hz: float
    # A statistical voice's own targets, given whether a pause follows each syllable.
    learned: Callable[[Utterance, list[bool]], Targets] | None = None
    emotion_length: float | None = None  # against its usual pace, if it has learned the emotion
    # Given the syllables and targets of an isolated word, the targets of its recording.
    lone_word: Callable[[list[str], Targets], Targets] | None = None
    pace: float = 1.0  # of its running speech
    gain_scale: float = 1.0  # on the tables' gains; 0 if the voice has levels of its own


ProsodyOf = Callable[[str | None], SpeakerProsody]  # None is the text's own voice

_PAUSES_MS = {
    Boundary.PHRASE: 50,
    Boundary.LIST: 100,
    Boundary.COMMA: 210,
    Boundary.COLON: 300,
    Boundary.SENTENCE: 380,
    Boundary.PARAGRAPH: 450,
}
_HEADING_PAUSE_MS = 1100
FINE_PITCH_POINTS = 19  # of a contour that follows a recording
_LONGEST_ISOLATED_WORD = 6  # syllables
_CITATION_GAP_MS = 140  # between words
_SYLLABLE_LIMITS_MS = (20, 5000)
_LOUDEST_DB = 24.0


def plan_utterance(utterance: Utterance, options: SpeechOptions, prosody_of: ProsodyOf) -> Plan:
    leading_ms = utterance.leading_pause_ms
    rows = [Row(PAUSE, round(leading_ms))] if leading_ms >= 1 else []
    if not utterance.words:
        return Plan(tuple(rows), utterance)
    spoken = iter(_syllable_rows(utterance, options, prosody_of))
    gaps_ms = [0] * len(utterance.words)
    if options.style == "citation":
        gaps_ms = [_CITATION_GAP_MS * is_end for is_end in word_ends(utterance)]
    length = prosody_of(None).emotion_length or float(emotion_modifier(options.emotion).length)
    pause_scale = length / options.rate
    for word, gap_ms in zip(utterance.words, gaps_ms, strict=True):
        rows += [next(spoken) for _ in word.syllables]
        pause_ms = word.pause_ms
        if pause_ms is None:
            ends_heading = utterance.is_heading and word is utterance.words[-1]
            usual_ms = _HEADING_PAUSE_MS if ends_heading else _PAUSES_MS.get(word.boundary, 0)
            pause_ms = (usual_ms + gap_ms) * pause_scale / word.delivery.rate
        if pause_ms >= 1:
            rows.append(Row(PAUSE, round(pause_ms)))
    return Plan(tuple(rows), utterance)


def volume_to_db(volume: float) -> float:
    return max(SILENT_DB, 20 * math.log10(volume)) if volume else SILENT_DB


def _syllable_rows(
    utterance: Utterance, options: SpeechOptions, prosody_of: ProsodyOf
) -> list[Row]:
    deliveries = _deliveries(utterance, options.emphasize)
    voices = [delivery.voice for delivery in deliveries]
    first, *others = dict.fromkeys(voices)
    shapes, targets = _targets(utterance, options, prosody_of(first))
    for other in others:
        is_own = np.array([voice == other for voice in voices])
        theirs = _targets(utterance, options, prosody_of(other))[1]
        if theirs.heights.shape != targets.heights.shape:
            theirs, targets = _upsample_pitch(theirs), _upsample_pitch(targets)
        pairs = zip(theirs, targets, strict=True)
        targets = Targets(*(np.where(is_own, own.T, rest.T).T for own, rest in pairs))

    low_hz: float | Floats
    high_hz: float | Floats
    semitones: float | Floats = options.pitch_semitones
    if all(delivery is PLAIN for delivery in deliveries):
        low_hz, high_hz = prosody_of(None)[:2]
    else:
        targets = _apply_deliveries(targets, deliveries)
        low_hz, high_hz = np.array([prosody_of(voice)[:2] for voice in voices]).T
        semitones = semitones + np.array([delivery.pitch_semitones for delivery in deliveries])
    low_hz, high_hz = low_hz * 2 ** (semitones / 12), high_hz * 2 ** (semitones / 12)

    contours_hz = (low_hz * (high_hz / low_hz) ** targets.heights.T).T.clip(LOWEST_HZ, HIGHEST_HZ)
    lows, highs, details = encode_contours(contours_hz, shapes, USUAL_WIDTH * (high_hz - low_hz))
    if options.contour_model == "quartic":
        details = quartic_details(shapes, lows, highs)
    names = [syllable.spoken for syllable in utterance.syllables]
    rounded_shares = (np.rint(targets.initial_shares * 100) / 100).tolist()
    shares = [
        share if share and split_syllable(name).initial not in SONORANT_INITIALS else None
        for name, share in zip(names, rounded_shares, strict=True)
    ]
    gains_db = (targets.gains_db + volume_to_db(options.volume)).clip(SILENT_DB, _LOUDEST_DB)
    durations_ms = np.rint(targets.durations_ms / options.rate).clip(*_SYLLABLE_LIMITS_MS).tolist()
    gains = (np.rint(gains_db * 10) / 10 + 0.0).tolist()
    ranges, residuals = (lows.tolist(), highs.tolist()), map(tuple, details.tolist())
    return list(map(Row, names, durations_ms, shapes, *ranges, gains, shares, residuals, voices))


def _targets(
    utterance: Utterance, options: SpeechOptions, speaker: SpeakerProsody
) -> tuple[list[str], Targets]:
    learned = speaker.learned(utterance, _pauses_after(utterance)) if speaker.learned else None
    length = speaker.emotion_length or 1.0
    shapes, targets = style_targets(utterance, options.style, learned, length, speaker.pace)
    if speaker.gain_scale != 1:
        targets = targets._replace(gains_db=speaker.gain_scale * targets.gains_db)
    if any(word.part_of_speech == "eng" for word in utterance.words):
        targets = shorten_bare_consonants(targets, utterance.syllables)
    if speaker.lone_word and (words := _isolated_words(utterance, options.style)):
        targets = _apply_recorded_words(targets, utterance, words, speaker.lone_word)
    if options.style != "citation":
        targets = apply_mood(targets, utterance.mood)
    if options.emotion != "neutral" and speaker.emotion_length is None:
        targets = apply_modifier(targets, emotion_modifier(options.emotion))
    return shapes, targets


def _isolated_words(utterance: Utterance, style: str) -> list[slice]:
    """Return the syllable range of each word that is spoken in isolation."""
    ends = list(accumulate(len(word.syllables) for word in utterance.words))
    if style == "citation":
        return list(starmap(slice, pairwise([0, *compress(ends, word_ends(utterance))])))
    return [slice(0, ends[-1])] if ends[-1] <= _LONGEST_ISOLATED_WORD else []


def _apply_recorded_words(
    targets: Targets,
    utterance: Utterance,
    words: list[slice],
    recorded: Callable[[list[str], Targets], Targets],
) -> Targets:
    names, targets = [syllable.spoken for syllable in utterance.syllables], _upsample_pitch(targets)
    parts = [recorded(names[own], Targets(*(each[own] for each in targets))) for own in words]
    return Targets(*map(np.concatenate, zip(*parts, strict=True)))


def _upsample_pitch(targets: Targets) -> Targets:
    places = np.linspace(0, 1, FINE_PITCH_POINTS), np.linspace(0, 1, targets.heights.shape[1])
    return targets._replace(heights=np.array([np.interp(*places, own) for own in targets.heights]))


def _pauses_after(utterance: Utterance) -> list[bool]:
    """Return whether a pause follows each syllable."""
    return [
        syllable is word.syllables[-1]
        and (word.boundary in _PAUSES_MS if word.pause_ms is None else word.pause_ms >= 1)
        for word in utterance.words
        for syllable in word.syllables
    ]


def _deliveries(utterance: Utterance, emphasized: tuple[str, ...]) -> list[Delivery]:
    deliveries = [word.delivery for word in utterance.words for _ in word.syllables]
    for phrase in filter(None, emphasized):
        start = utterance.text.find(phrase)
        while start >= 0:
            first = utterance.start + start
            for number, syllable in enumerate(utterance.syllables):
                if syllable.start < first + len(phrase) and syllable.end > first:
                    deliveries[number] = replace(deliveries[number], emphasis=1.5)
            start = utterance.text.find(phrase, start + len(phrase))
    return deliveries


def _apply_deliveries(targets: Targets, deliveries: list[Delivery]) -> Targets:
    emphasis, range_scale, rate, gain_db = np.array(
        [
            (each.emphasis, each.range_scale, each.rate, volume_to_db(each.volume))
            for each in deliveries
        ]
    ).T
    stressed = apply_modifier(targets, emphasis_modifier(emphasis))
    return apply_modifier(stressed, Modifier(0.0, range_scale, 1 / rate, gain_db))
