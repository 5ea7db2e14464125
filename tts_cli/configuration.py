"""The user's own defaults, from config.toml."""

from pathlib import Path
from typing import Any

from tts_cli.errors import TtsError
from tts_cli.options import option_names, options_from
from tts_cli.paths import data_dir

# Keys are spelled as the command line's options are.
_FIELDS = {name.replace("_", "-"): field for name, field in option_names().items()}


def configuration_path() -> Path:
    return data_dir() / "config.toml"


def configured_defaults() -> dict[str, Any]:
    """Return keyword arguments for Synthesizer."""
    path = configuration_path()
    if not path.exists():
        return {}
    from tts_cli.documents.toml_file import read_toml

    table = {key.replace("_", "-"): value for key, value in read_toml(path).items()}
    voice = table.pop("voice", None)
    try:
        if unknown := table.keys() - _FIELDS.keys():
            raise TtsError(f"{min(unknown)!r} is no setting; use voice, {', '.join(_FIELDS)}")
        if not isinstance(voice, str | None):
            raise TtsError('voice must be a name in quotes, such as "chen"')
        return options_from(table, _FIELDS) | ({"voice": voice} if voice else {})
    except TtsError as error:
        raise TtsError(f"{path}: {error}") from error
