"""Validating a speech request, and planning its sentences."""

from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

from starlette.exceptions import HTTPException

from tts_cli.errors import TtsError
from tts_cli.options import options_from
from tts_cli.prosody.plan import Plan
from tts_cli.reporting import Reporter
from tts_cli.server.edits import apply_prosody_edits, apply_reading_edits, parse_edits
from tts_cli.server.fields import OPTION_OF_FIELD, Fields
from tts_cli.server.levels import ToneScale
from tts_cli.server.limits import LONGEST_BREAKS_MS, LONGEST_SOUND_MS, MOST_CHARACTERS
from tts_cli.server.voices import Voices
from tts_cli.synthesizer import Synthesizer
from tts_cli.text.frontend import ReadingOptions, read_segments, split_segments
from tts_cli.text.markup.framing import sniff_ssml
from tts_cli.text.utterance import Utterance
from tts_cli.voices import SAMPLE_RATE_HZ


class ServerContext(NamedTuple):
    """What all requests share."""

    defaults: dict[str, Any]  # Synthesizer's keyword arguments, for what a request leaves out
    reading: ReadingOptions
    voices: Voices
    reporter: Reporter


class SpeechRequest:
    def __init__(self, fields: Fields, setup: ServerContext) -> None:
        text = _text(fields.get("input"))
        self.voice = setup.voices.requested(_voice_name(fields.get("voice")))
        given = options_from(fields, OPTION_OF_FIELD)
        if fields.get("response_format") in ("pcm", "opus"):
            # Raw samples cannot tell their rate, and Opus has few.
            given.setdefault("sample_rate_hz", SAMPLE_RATE_HZ)
        settings: dict[str, Any] = setup.defaults | given | {"voice": self.voice.name}
        self.synthesizer = Synthesizer(**settings, reading=setup.reading, opener=setup.voices.cache)
        about, shift = self.voice.description, 2 ** (self.synthesizer.options.pitch_semitones / 12)
        self.scale = ToneScale(about.low_hz * shift, about.high_hz * shift)
        self._edits = parse_edits(fields.get("edits") or [])
        self._utterances = _utterances(text, fields.get("sentence"), setup.reading)
        self.unread: list[str] = []

    def plans(self) -> Iterator[Plan]:
        """Yield a plan for each sentence; one with nothing to say has no rows."""
        done, elapsed_ms = 0, 0.0
        for utterance in self._utterances:
            self.unread += utterance.unread
            plan = self.synthesizer.plan_utterance(
                apply_reading_edits(utterance, self._edits, done)
            )
            plan = apply_prosody_edits(plan, self._edits, done, self.scale)
            done += len(utterance.syllables)
            elapsed_ms += plan.duration_ms
            if elapsed_ms > LONGEST_SOUND_MS:
                raise HTTPException(413, "the sound passes 6 hours; send the text in parts")
            yield plan

    def spoken_plans(self) -> Iterator[Plan]:
        """Yield the plans that have rows. Raise if all of the text is unreadable."""
        has_words = False
        for plan in self.plans():
            has_words = has_words or bool(plan.syllable_rows)
            if plan.rows:
                yield plan
        if self.unread and not has_words:
            raise TtsError("nothing in input can be read; give Chinese, pinyin or English")


def _text(given: object) -> str:
    if not isinstance(given, str) or not given.strip():
        raise TtsError("input must be the text to speak")
    if len(given) > MOST_CHARACTERS:
        raise HTTPException(413, f"input has over {MOST_CHARACTERS:,} characters; send it in parts")
    return given.replace("\r\n", "\n").replace("\r", "\n")


def _voice_name(given: object) -> str | None:
    name = given.get("id") if isinstance(given, dict) else given
    if name is None or isinstance(name, str):
        return name
    raise TtsError("voice must be a voice's name")


def _utterances(text: str, start: object, reading: ReadingOptions) -> Iterable[Utterance]:
    """Return all the utterances, or only those of the sentence at `start`."""
    pieces = split_segments([text], reading)
    if isinstance(start, int):
        pieces = (each for each in pieces if 0 <= start - each.offset < len(each.text))
    utterances: Iterable[Utterance] = read_segments(pieces, reading)
    if sniff_ssml([text])[0]:
        # Markup can fail anywhere, and once sound has been sent it is too late to refuse.
        utterances = _within_limits(utterances)
    if start is None:
        return utterances
    if chosen := [each for each in utterances if each.start == start]:
        return chosen
    raise TtsError("no sentence starts there; set sentence to a start from /v1/audio/sentences")


def _within_limits(utterances: Iterable[Utterance]) -> list[Utterance]:
    """Return the utterances, unless their markup expands to too much silence or text."""
    checked, breaks_ms, characters = [], 0.0, 0
    for each in utterances:
        breaks_ms += each.leading_pause_ms + sum(word.pause_ms or 0 for word in each.words)
        if breaks_ms > LONGEST_BREAKS_MS:
            raise HTTPException(413, "the breaks add up to over an hour; shorten them")
        # Each sentence of an alias has the whole of the text that the alias stands for.
        characters += len(each.text)
        if characters > 2 * MOST_CHARACTERS:
            raise HTTPException(413, "a <sub> has too many sentences in its alias; divide it")
        checked.append(each)
    return checked
