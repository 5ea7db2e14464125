"""What a user can ask of the way that text is spoken, and the limits of each request."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from numbers import Real
from typing import Any

from tts_cli.errors import TtsError

NEUTRAL = "neutral"
# Pleasure, arousal and dominance, each from -1 to 1.
EMOTIONS = {
    NEUTRAL: (0.0, 0.0, 0.0),
    "relaxed": (0.55, -0.5, 0.25),
    "docile": (0.35, -0.3, -0.55),
    "surprised": (0.3, 0.8, -0.1),
    "joyful": (0.8, 0.55, 0.35),
    "contemptuous": (-0.4, -0.1, 0.65),
    "disgusted": (-0.6, 0.2, 0.25),
    "fearful": (-0.55, 0.65, -0.7),
    "sad": (-0.6, -0.55, -0.4),
    "anxious": (-0.35, 0.45, -0.3),
    "angry": (-0.6, 0.75, 0.7),
}
CHOICES = {
    "emotion": tuple(EMOTIONS),
    "style": ("natural", "citation"),
    "contour_model": ("fitted", "quartic"),
    "engine": ("td-psola", "fd-psola", "lp-psola", "specint"),
}
LIMITS = {
    "rate": (0.25, 4.0),
    "pitch_semitones": (-12.0, 12.0),
    "volume": (0.0, 4.0),
    "sample_rate_hz": (8000, 96_000),
}


@dataclass(frozen=True, kw_only=True)
class SpeechOptions:
    rate: float = 1.0  # 2 is twice as fast
    pitch_semitones: float = 0.0
    volume: float = 1.0  # a factor on the amplitude
    sample_rate_hz: int = 24_000
    emotion: str = NEUTRAL
    style: str = "natural"
    contour_model: str = "fitted"
    engine: str = "td-psola"
    emphasize: tuple[str, ...] = ()  # words to stress wherever they occur

    def __post_init__(self) -> None:
        for name, (least, most) in LIMITS.items():
            value = getattr(self, name)
            is_whole = isinstance(least, int)
            is_number = isinstance(value, Real) and not isinstance(value, bool)
            if (
                not is_number
                or not least <= float(value) <= most
                or (is_whole and float(value) % 1)
            ):
                kind = "whole number" if is_whole else "number"
                raise TtsError(
                    f"{name} cannot be {value!r}; give a {kind} from {least:g} to {most:g}"
                )
            object.__setattr__(self, name, type(least)(value))
        words: str | tuple[str, ...] = self.emphasize
        object.__setattr__(self, "emphasize", (words,) if isinstance(words, str) else tuple(words))
        for name, choices in CHOICES.items():
            if (value := getattr(self, name)) not in choices:
                raise TtsError(f"{name} cannot be {value!r}; choose one of: {', '.join(choices)}")


def option_names(**renamed: str) -> dict[str, str]:
    """Return the field of each scalar option, by its name on the command line with _ for -.

    A front door that calls one otherwise says so, as in rate="speed".
    """
    short = {field: re.sub("_(hz|semitones)$", "", field) for field in (*LIMITS, *CHOICES)}
    return {renamed.get(name, name): field for field, name in short.items()}


def options_from(given: Mapping[str, Any], fields: Mapping[str, str]) -> dict[str, Any]:
    """Return checked options by field, from values under the names in `fields`."""
    options = {}
    for key, field in fields.items():
        if given.get(key) is not None:
            options[field] = given[key]
            try:
                SpeechOptions(**{field: given[key]})
            except TtsError as error:
                raise TtsError(str(error).replace(field, key, 1)) from error
    return options
