"""The user's own defaults, from config.toml."""

from pathlib import Path
from typing import Any

from tts_cli.errors import TtsError
from tts_cli.options import CHOICES, SpeechOptions
from tts_cli.paths import data_dir

# Keys are spelled as the command line's options are.
_FIELDS = {
    "voice": "voice",
    "rate": "rate",
    "pitch": "pitch_semitones",
    "volume": "volume",
    "sample-rate": "sample_rate_hz",
    **{name.replace("_", "-"): name for name in CHOICES},
}


def configuration_path() -> Path:
    return data_dir() / "config.toml"


def configured_defaults() -> dict[str, Any]:
    """Keyword arguments for Synthesizer."""
    path = configuration_path()
    if not path.exists():
        return {}
    from tts_cli.voice.description import read_toml

    defaults = {}
    for key, value in read_toml(path).items():
        if (field := _FIELDS.get(key.replace("_", "-"))) is None:
            raise TtsError(f"{path}: {key!r} is no setting; use {', '.join(_FIELDS)}")
        defaults[field] = value
    try:
        if not isinstance(defaults.get("voice", ""), str):
            raise TtsError('voice must be a name in quotes, such as "chen"')
        SpeechOptions(**{field: value for field, value in defaults.items() if field != "voice"})
    except TtsError as error:
        raise TtsError(f"{path}: {error}") from error
    return defaults
