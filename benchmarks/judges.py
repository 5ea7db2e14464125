"""The independent judges: Whisper for intelligibility and Distill-MOS for signal quality."""

import contextlib
import io
import os
import re
import sys
import types
from collections.abc import Sequence
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from tts_cli.dsp.arrays import Floats
from tts_cli.dsp.filtering.resample import resample

RATE_HZ = 16_000
THREADS = int(os.environ.get("JUDGE_THREADS", os.cpu_count() or 1))
_WINDOW_S = 20.0
_GAP_S = 0.5
_WHISPER = "openai/whisper-small"
_WHISPER_DIR = Path(os.environ.get("WHISPER_INT8_DIR", "build/whisper-small-int8"))
_DIGITS = "零一二三四五六七八九"


def for_judges(samples: Floats, rate_hz: int) -> Floats:
    """At 16 kHz, from the first sound to the last."""
    narrow = resample(samples, rate_hz, RATE_HZ).astype(np.float32)
    loud = np.flatnonzero(np.abs(narrow) > 0.01 * np.abs(narrow).max())
    return narrow[loud[0] : loud[-1] + 1]


def mean_opinion_score(clips: Sequence[Floats]) -> float:
    import torch

    with torch.inference_mode():
        return float(np.mean([_distill_mos()(torch.tensor(clip)[None]).item() for clip in clips]))


def syllable_error_rate(
    clips: Sequence[Floats], texts: Sequence[str], *, show: bool = False
) -> float:
    """Toneless-pinyin edit distance between the texts and what Whisper hears, as a share."""
    errors = total = 0
    for window in _windows(clips):
        gap = np.zeros(round(_GAP_S * RATE_HZ), np.float32)
        heard = _transcribe(np.concatenate([part for i in window for part in (gap, clips[i])]))
        said = "".join(texts[i] for i in window)
        wrong = edit_distance(toneless_pinyin(said), toneless_pinyin(heard))
        errors, total = errors + wrong, total + len(toneless_pinyin(said))
        if show and wrong:
            print(f"{wrong:3} {said}\n    {heard}")
    return errors / total


def toneless_pinyin(text: str) -> list[str]:
    from pypinyin import lazy_pinyin

    text = re.sub(r"(\d+(?:\.\d+)?)%", r"百分之\1", _to_simplified().convert(text))
    text = re.sub(r"\d{4}(?=年)|(?<=\d\.)\d+", lambda match: _spell_digits(match[0]), text)
    text = re.sub(r"\d+", lambda match: _spell_number(match[0]), re.sub(r"(?<=\d)\.", "点", text))
    return [
        syllable for run in re.findall(r"[一-鿿]+|[A-Za-z]+", text) for syllable in lazy_pinyin(run)
    ]


def edit_distance(said: Sequence[str], heard: Sequence[str]) -> int:
    row = list(range(len(heard) + 1))
    for i, wanted in enumerate(said, 1):
        above, row = row, [i]
        for j, got in enumerate(heard, 1):
            row.append(min(above[j] + 1, row[-1] + 1, above[j - 1] + (wanted != got)))
    return row[-1]


# The judge spells numbers by itself, so that it shares no fault with the front end.
def _spell_digits(digits: str) -> str:
    return "".join(_DIGITS[int(digit)] for digit in digits)


def _spell_number(digits: str) -> str:
    if len(digits) > 5 or digits[0] == "0":
        return _spell_digits(digits)
    places = ["万", "千", "百", "十", ""][-len(digits) :]
    spelled = "".join(
        "零" if digit == "0" else _DIGITS[int(digit)] + place
        for digit, place in zip(digits, places, strict=True)
    )
    return re.sub("^一十", "十", re.sub("零+", "零", spelled).rstrip("零"))


def _windows(clips: Sequence[Floats]) -> list[list[int]]:
    windows: list[list[int]] = []
    filled_s = _WINDOW_S
    for index, clip in enumerate(clips):
        length_s = len(clip) / RATE_HZ + _GAP_S
        if filled_s + length_s > _WINDOW_S:
            windows.append([])
            filled_s = 0
        windows[-1].append(index)
        filled_s += length_s
    return windows


def _transcribe(samples: Floats) -> str:
    segments, _ = _whisper().transcribe(
        samples,
        language="zh",
        beam_size=1,
        temperature=0,
        without_timestamps=True,
        condition_on_previous_text=False,
        max_new_tokens=200,
    )
    return "".join(segment.text for segment in segments)


@cache
def _whisper() -> Any:
    from faster_whisper import WhisperModel

    if not (_WHISPER_DIR / "model.bin").exists():
        from ctranslate2.converters import TransformersConverter

        converter = TransformersConverter(_WHISPER, copy_files=["tokenizer.json"])
        converter.convert(str(_WHISPER_DIR), quantization="int8", force=True)
    return WhisperModel(str(_WHISPER_DIR), compute_type="int8", cpu_threads=THREADS)


@cache
def _distill_mos() -> Any:
    import torch

    torch.set_num_threads(THREADS)
    # Only the package's own command line uses torchaudio.
    sys.modules.setdefault("torchaudio", types.ModuleType("torchaudio"))
    from distillmos import ConvTransformerSQAModel

    with contextlib.redirect_stdout(io.StringIO()):
        return ConvTransformerSQAModel().eval()


@cache
def _to_simplified() -> Any:
    from opencc import OpenCC

    return OpenCC("t2s")
