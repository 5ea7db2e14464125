"""What a user can ask of the way that text is spoken, and the limits of each request."""

from dataclasses import dataclass

from tts_cli.errors import TtsError

# Pleasure, arousal and dominance, each from -1 to 1.
EMOTIONS = {
    "neutral": (0.0, 0.0, 0.0),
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
    emotion: str = "neutral"
    style: str = "natural"
    contour_model: str = "fitted"
    engine: str = "td-psola"
    emphasize: tuple[str, ...] = ()  # words to stress wherever they occur

    def __post_init__(self) -> None:
        for name, (least, most) in LIMITS.items():
            value = getattr(self, name)
            kinds = int if name == "sample_rate_hz" else (int, float)
            if (
                isinstance(value, bool)
                or not isinstance(value, kinds)
                or not least <= value <= most
            ):
                raise TtsError(
                    f"{name} cannot be {value!r}; give a number from {least:g} to {most:g}"
                )
        for name, choices in CHOICES.items():
            if (value := getattr(self, name)) not in choices:
                raise TtsError(f"{name} cannot be {value!r}; choose one of: {', '.join(choices)}")
