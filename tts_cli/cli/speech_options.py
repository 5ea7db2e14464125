"""The command-line options that say how text is to sound."""

from collections.abc import Callable
from functools import reduce, wraps
from typing import Any

import click

from tts_cli.audio.encoding import CODECS
from tts_cli.cli.text_input import Command
from tts_cli.configuration import configuration_path, configured_defaults
from tts_cli.errors import TtsError
from tts_cli.options import CHOICES, LIMITS, option_names
from tts_cli.voices.catalog import describe_voice, installed_names


class NumberRange(click.ParamType):  # type: ignore[type-arg, unused-ignore]
    """A number between two limits. Unlike click's own ranges, it refuses "nan"."""

    name = "number"

    def __init__(self, least: float, most: float) -> None:
        self.least, self.most = least, most

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        try:
            number = type(self.least)(value)
            if self.least <= number <= self.most:
                return number
        except ValueError:
            pass
        self.fail(f"{value} is not a number from {self.least:g} to {self.most:g}", param, ctx)


def complete_voice(ctx: click.Context, param: click.Parameter, typed: str) -> list[str]:
    from tts_cli.voices.recipes import known_recipes

    return sorted(name for name in {*installed_names(), *known_recipes()} if name.startswith(typed))


def number_option(
    *names: str, limits: tuple[float, float], meaning: str, **settings: Any
) -> Callable[[Command], Command]:
    """Return an option whose help states the limits that it enforces."""
    least, most = limits
    help = f"{meaning} ({least:g} to {most:g})."
    return click.option(*names, type=NumberRange(least, most), help=help, **settings)


def _number(name: str, metavar: str, meaning: str) -> Any:
    flag, field = "--" + name.replace("_", "-"), option_names()[name]
    return number_option(flag, field, limits=LIMITS[field], meaning=meaning, metavar=metavar)


def _choice(field: str, meaning: str) -> Any:
    return click.option(
        "--" + field.replace("_", "-"),
        type=click.Choice(CHOICES[field]),
        metavar="NAME",
        help=f"{meaning}: {', '.join(CHOICES[field])}.",
    )


_FIELDS = ("voice", *option_names().values(), "emphasize")
_OPTIONS = (
    click.option(
        "-v", "--voice", metavar="NAME", shell_complete=complete_voice, help="See `voice list`."
    ),
    _number("rate", "X", "2 is twice as fast"),
    _number("pitch", "SEMITONES", "Higher or lower"),
    _number("volume", "X", "0.5 is half the amplitude"),
    _number("sample_rate", "HZ", "24000 unless given"),
    _choice("emotion", "How to feel"),
    _choice("style", "Running speech, or word by word as a teacher says them"),
    _choice("contour_model", "Tone contours"),
    _choice("engine", "How periods are reshaped"),
    click.option(
        "--emphasize", metavar="WORD", multiple=True, help="Stress this word; may be repeated."
    ),
)


class SpeechArguments(dict[str, Any]):
    """The keyword arguments for Synthesizer that the command line gave."""

    def with_defaults(self) -> dict[str, Any]:
        """Return these over config.toml's defaults; an unknown voice is refused at once."""
        settings = configured_defaults() | self
        try:
            if "voice" in settings:
                describe_voice(settings["voice"])
        except TtsError as error:
            if "voice" in self:
                raise
            raise TtsError(f"{configuration_path()}: {error}") from error
        return settings


def speech_options(command: Command) -> Command:
    """Add the speech options to a command, which gets them as `speech`."""

    @wraps(command)
    def with_speech(**arguments: Any) -> Any:
        given = {field: arguments.pop(field) for field in _FIELDS}
        speech = SpeechArguments(
            {field: value for field, value in given.items() if value not in (None, ())}
        )
        return command(speech=speech, **arguments)

    return reduce(lambda inner, option: option(inner), reversed(_OPTIONS), with_speech)


codec_option = click.option(
    "--codec",
    type=click.Choice(CODECS),
    help="G.711 for telephones, in WAV or raw; at 8000 Hz unless --sample-rate is given.",
)
