"""Parsing of SSML attribute values. A bad one raises ValueError with the remedy."""

import re
from dataclasses import replace
from math import log2
from typing import TypeVar

from tts_cli.text.utterance import Boundary, Delivery

_T = TypeVar("_T")
MAX_BREAK_MS = 60_000
_NUMBER = r"([0-9]{1,9}\.?[0-9]{0,9}|\.[0-9]{1,9})"
_STRENGTHS = {
    "none": (Boundary.WORD, 0.0),
    "x-weak": (Boundary.PHRASE, 50.0),
    "weak": (Boundary.LIST, 120.0),
    "medium": (Boundary.COMMA, 300.0),
    "strong": (Boundary.COLON, 600.0),
    "x-strong": (Boundary.COLON, 1000.0),
}
_EMPHASES = {"reduced": -1.0, "none": 0.0, "moderate": 1.0, "strong": 2.0}
_RATES = {"x-slow": 0.5, "slow": 0.75, "medium": 1.0, "fast": 1.4, "x-fast": 2.0, "default": 1.0}
_SEMITONES = {"x-low": -5.0, "low": -2.5, "medium": 0.0, "high": 2.5, "x-high": 5.0, "default": 0.0}
_VOLUMES = {"silent": 0.0, "x-soft": 0.25, "soft": 0.5, "medium": 1.0, "loud": 1.4, "x-loud": 2.0}
_VOLUMES["default"] = 1.0
_MOST_VOICE_NAMES = 8
_VOICE_OF_GENDER = {"male": "gcin", "female": "chen"}
# This stage does not know the voice, so values in hertz are taken against these.
_NOMINAL_HZ = {"pitch": 150.0, "range": 80.0}


def pause(attributes: dict[str, str]) -> tuple[Boundary, float]:
    boundary, pause_ms = _choice("strength", attributes.get("strength", "medium"), _STRENGTHS)
    if "time" in attributes:
        match = re.fullmatch(rf"\+?{_NUMBER} ?(ms|s|)", attributes["time"].strip())
        if match is None:
            raise _value_error("time", attributes["time"], "500ms or 1.5s")
        pause_ms = float(match[1]) * (1000 if match[2] == "s" else 1)
        if pause_ms > MAX_BREAK_MS:
            raise _value_error("time", attributes["time"], f"at most {MAX_BREAK_MS // 1000}s")
        if "strength" not in attributes and not pause_ms:
            boundary = Boundary.WORD
    return boundary, pause_ms


def emphasis(attributes: dict[str, str]) -> float:
    return _choice("level", attributes.get("level", "moderate"), _EMPHASES)


def voice(attributes: dict[str, str], outer: Delivery) -> Delivery:
    """Return `outer` with voices in order of preference: by name, by gender, then its own."""
    wanted = [
        *attributes.get("name", "").split()[:_MOST_VOICE_NAMES],
        _VOICE_OF_GENDER.get(attributes.get("gender", "").strip().lower()),
        outer.voice,
        *outer.fallbacks,
    ]
    names = list(dict.fromkeys(filter(None, wanted)))
    return replace(outer, voice=names[0], understudies=tuple(names[1:])) if names else outer


def pinyin(written: str, alphabet: str) -> str:
    if not re.search("pinyin|^py$|sapi$", alphabet.strip().lower()):
        raise _value_error("alphabet", alphabet, "pinyin")
    # SAPI writes "yi 2 - hui r 4".
    return re.sub(r"\s(?=[0-5]|r\s?[0-5])", "", " ".join(written.replace("-", " ").split()))


def prosody(attributes: dict[str, str], outer: Delivery) -> Delivery:
    """Return `outer` with the attributes applied, clamped to our limits as SSML allows."""
    rate, pitch, volume = outer.rate, outer.pitch_semitones, outer.volume
    range_semitones = 12 * log2(outer.range_scale)
    if "rate" in attributes:
        rate = _rate(attributes["rate"].strip(), rate)
    if "pitch" in attributes:
        pitch = _semitones("pitch", attributes["pitch"].strip(), pitch)
    if "range" in attributes:
        range_semitones = _semitones("range", attributes["range"].strip(), range_semitones)
    if "volume" in attributes:
        volume = _volume(attributes["volume"].strip(), volume)
    return replace(
        outer,
        rate=min(max(rate, 0.5), 3.0),
        pitch_semitones=min(max(pitch, -12.0), 12.0),
        range_scale=2 ** (min(max(range_semitones, -36.0), 12.0) / 12),
        volume=min(max(volume, 0.0), 2.0),
    )


def _rate(value: str, outer: float) -> float:
    if value in _RATES:
        return _RATES[value]
    match = re.fullmatch(rf"([-+]?){_NUMBER}(%?)", value)
    if match is None or (match[1] and not match[3]):
        raise _value_error("rate", value, "150%, +20%, or x-slow to x-fast")
    amount = float(match[1] + match[2]) / (100 if match[3] else 1)
    # A plain percentage is of the default rate; a signed one is SSML 1.0's relative change.
    # Azure's tools write 0% for no change.
    return outer * (1 + amount) if match[1] or not amount else amount


def _semitones(name: str, value: str, outer: float) -> float:
    if value in _SEMITONES:
        return _SEMITONES[value] * (2 if name == "range" else 1)
    match = re.fullmatch(rf"([-+]?){_NUMBER}(st|%|Hz)", value)
    if match is None:
        raise _value_error(name, value, "+2st, -10%, +20Hz, or x-low to x-high")
    amount = float(match[1] + match[2])
    if match[3] == "st":
        return outer + amount
    ratio = amount / (100 if match[3] == "%" else _NOMINAL_HZ[name])
    if match[3] == "Hz" and not match[1]:
        return 12 * log2(max(ratio, 0.01))
    return outer + 12 * log2(max(1 + ratio, 0.01))


def _volume(value: str, outer: float) -> float:
    if value in _VOLUMES:
        return _VOLUMES[value]
    match = re.fullmatch(rf"([-+]?){_NUMBER}(dB|%|)", value)
    if match is None:
        raise _value_error("volume", value, "+6dB, silent, or x-soft to x-loud")
    amount = float(match[1] + match[2])
    if match[3] == "dB":
        return outer * 10 ** (min(amount, 100) / 20)
    return outer * (1 + amount / 100) if match[1] else amount / 100  # SSML 1.0


def _choice(name: str, value: str, choices: dict[str, _T]) -> _T:
    if value.strip() not in choices:
        raise _value_error(name, value, ", ".join(choices))
    return choices[value.strip()]


def _value_error(name: str, value: str, examples: str) -> ValueError:
    return ValueError(f"{name}={value[:40]!r} is not understood; use {examples}")
