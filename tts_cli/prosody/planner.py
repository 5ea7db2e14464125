"""From an utterance to its plan."""

import math
from collections.abc import Callable
from dataclasses import replace
from itertools import accumulate, compress, pairwise, starmap
from typing import NamedTuple

import numpy as np

from tts_cli.dsp.arrays import Floats
from tts_cli.language.pinyin import SONORANT_INITIALS, split_syllable
from tts_cli.options import SpeechOptions
from tts_cli.prosody.context import parted_words
from tts_cli.prosody.contour_coding import USUAL_WIDTH, describe_contours, quartic_details
from tts_cli.prosody.expression import Colour, coloured, emotion_colour, emphasis_colour, with_mood
from tts_cli.prosody.model import Targets
from tts_cli.prosody.plan import HIGHEST_HZ, LOWEST_HZ, PAUSE, SILENT_DB, Plan, Row
from tts_cli.prosody.styles import styled
from tts_cli.prosody.vowelless import with_bare_consonants
from tts_cli.text.utterance import PLAIN, Boundary, Delivery, Utterance


class SpeakerProsody(NamedTuple):
    """What the planner needs of one voice: its pitch range, and any prosody model of its own."""

    low_hz: float
    high_hz: float
    # A statistical voice's own running speech, given after which syllables there are pauses.
    learned: Callable[[Utterance, list[bool]], Targets] | None = None
    emotion_length: float | None = None  # against its usual pace, if it has learned the emotion
    # What a voice of words makes of the syllables and the targets of a word that stands alone.
    lone_word: Callable[[list[str], Targets], Targets] | None = None
    pace: float = 1.0  # of its running speech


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
FOLLOWED_POINTS = 19  # of a contour that follows a recording
_LONGEST_LONE_WORD = 6  # syllables
_CITATION_GAP_MS = 140  # between words
_SYLLABLE_LIMITS_MS = (20, 5000)
_LOUDEST_DB = 24.0


def plan_utterance(utterance: Utterance, options: SpeechOptions, prosody_of: ProsodyOf) -> Plan:
    rows = (
        [Row(PAUSE, round(utterance.leading_pause_ms))] if utterance.leading_pause_ms >= 1 else []
    )
    if not utterance.words:
        return Plan(tuple(rows), utterance)
    spoken = iter(_syllable_rows(utterance, options, prosody_of))
    gaps_ms = [0] * len(utterance.words)
    if options.style == "citation":
        gaps_ms = [_CITATION_GAP_MS * is_parted for is_parted in parted_words(utterance)]
    length = prosody_of(None).emotion_length or float(emotion_colour(options.emotion).length)
    pause_scale = length / options.rate
    for word, gap_ms in zip(utterance.words, gaps_ms, strict=True):
        for _ in word.syllables:
            rows.append(next(spoken))
        pause_ms = word.pause_ms
        if pause_ms is None:
            ends_heading = utterance.is_heading and word is utterance.words[-1]
            usual_ms = _HEADING_PAUSE_MS if ends_heading else _PAUSES_MS.get(word.boundary, 0)
            pause_ms = (usual_ms + gap_ms) * pause_scale / word.delivery.rate
        if pause_ms >= 1:
            rows.append(Row(PAUSE, round(pause_ms)))
    return Plan(tuple(rows), utterance)


def decibels(volume: float) -> float:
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
            theirs, targets = _finely(theirs), _finely(targets)
        pairs = zip(theirs, targets, strict=True)
        targets = Targets(*(np.where(is_own, own.T, rest.T).T for own, rest in pairs))

    low_hz: float | Floats
    high_hz: float | Floats
    semitones: float | Floats = options.pitch_semitones
    if all(delivery is PLAIN for delivery in deliveries):
        low_hz, high_hz = prosody_of(None)[:2]
    else:
        targets = _delivered(targets, deliveries)
        low_hz, high_hz = np.array([prosody_of(voice)[:2] for voice in voices]).T
        semitones = semitones + np.array([delivery.pitch_semitones for delivery in deliveries])
    low_hz, high_hz = low_hz * 2 ** (semitones / 12), high_hz * 2 ** (semitones / 12)

    contours_hz = (low_hz * (high_hz / low_hz) ** targets.heights.T).T.clip(LOWEST_HZ, HIGHEST_HZ)
    lows, highs, details = describe_contours(contours_hz, shapes, USUAL_WIDTH * (high_hz - low_hz))
    if options.contour_model == "quartic":
        details = quartic_details(shapes, lows, highs)
    names = [syllable.spoken for word in utterance.words for syllable in word.syllables]
    shares = [
        share if share and split_syllable(name).initial not in SONORANT_INITIALS else None
        for name, share in zip(
            names, (np.rint(targets.initial_shares * 100) / 100).tolist(), strict=True
        )
    ]
    gains_db = (targets.gains_db + decibels(options.volume)).clip(SILENT_DB, _LOUDEST_DB)
    return list(
        map(
            Row,
            names,
            np.rint(targets.durations_ms / options.rate).clip(*_SYLLABLE_LIMITS_MS).tolist(),
            shapes,
            lows.tolist(),
            highs.tolist(),
            (np.rint(gains_db * 10) / 10 + 0.0).tolist(),
            shares,
            map(tuple, details.tolist()),
            voices,
        )
    )


def _targets(
    utterance: Utterance, options: SpeechOptions, speaker: SpeakerProsody
) -> tuple[list[str], Targets]:
    learned = speaker.learned(utterance, _pauses_after(utterance)) if speaker.learned else None
    length = speaker.emotion_length or 1.0
    shapes, targets = styled(utterance, options.style, learned, length, speaker.pace)
    if any(word.part_of_speech == "eng" for word in utterance.words):
        targets = with_bare_consonants(targets, utterance.syllables)
    if speaker.lone_word and (words := _lone_words(utterance, options.style)):
        targets = _followed(targets, utterance, words, speaker.lone_word)
    if options.style != "citation":
        targets = with_mood(targets, utterance.mood)
    if options.emotion != "neutral" and speaker.emotion_length is None:
        targets = coloured(targets, emotion_colour(options.emotion))
    return shapes, targets


def _lone_words(utterance: Utterance, style: str) -> list[slice]:
    """By their syllables."""
    ends = list(accumulate(len(word.syllables) for word in utterance.words))
    if style == "citation":
        return list(starmap(slice, pairwise([0, *compress(ends, parted_words(utterance))])))
    return [slice(0, ends[-1])] if ends[-1] <= _LONGEST_LONE_WORD else []


def _followed(
    targets: Targets,
    utterance: Utterance,
    words: list[slice],
    followed: Callable[[list[str], Targets], Targets],
) -> Targets:
    names, targets = [syllable.spoken for syllable in utterance.syllables], _finely(targets)
    parts = [followed(names[own], Targets(*(each[own] for each in targets))) for own in words]
    return Targets(*map(np.concatenate, zip(*parts, strict=True)))


def _finely(targets: Targets) -> Targets:
    places = np.linspace(0, 1, FOLLOWED_POINTS), np.linspace(0, 1, targets.heights.shape[1])
    return targets._replace(heights=np.array([np.interp(*places, own) for own in targets.heights]))


def _pauses_after(utterance: Utterance) -> list[bool]:
    """By syllable."""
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


def _delivered(targets: Targets, deliveries: list[Delivery]) -> Targets:
    emphasis, range_scale, rate, gain_db = np.array(
        [(each.emphasis, each.range_scale, each.rate, decibels(each.volume)) for each in deliveries]
    ).T
    stressed = coloured(targets, emphasis_colour(emphasis))
    return coloured(stressed, Colour(0.0, range_scale, 1 / rate, gain_db))
