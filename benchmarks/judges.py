"""The independent judges: Whisper for words, NISQA-TTS for naturalness, Distill-MOS for noise."""

import contextlib
import io
import os
import re
import sys
import tempfile
import types
from collections.abc import Iterator, Sequence
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import soundfile

from benchmarks.confusions import Slip, slips
from tts_cli.dsp.arrays import Floats
from tts_cli.dsp.filtering.resample import resample

RATE_HZ = 16_000
THREADS = int(os.environ.get("JUDGE_THREADS", os.cpu_count() or 1))
_WINDOW_S = 20.0
_WINDOW_CHARACTERS = 100  # more of fast speech would outrun the decoder's tokens
_GAP_S = 0.5
_BATCH = 16
_ENCODER_HOP = RATE_HZ // 50
_LIKENESS_LAYERS = 7
_WHISPER = "openai/whisper-small"
_WHISPER_DIR = Path(os.environ.get("WHISPER_INT8_DIR", "build/whisper-small-int8"))
_DIGITS = "零一二三四五六七八九"


class Hearing(NamedTuple):
    slips: list[Slip]
    syllables: int  # that were said

    @property
    def error_rate(self) -> float:
        return len(self.slips) / self.syllables


def for_judges(samples: Floats, rate_hz: int) -> Floats:
    """At 16 kHz, from the first sound to the last."""
    narrow = resample(samples, rate_hz, RATE_HZ).astype(np.float32)
    loud = np.flatnonzero(np.abs(narrow) > 0.01 * np.abs(narrow).max())
    return narrow[loud[0] : loud[-1] + 1]


def mean_opinion_score(clips: Sequence[Floats]) -> float:
    import torch

    with torch.inference_mode():
        return float(np.mean([_distill_mos()(torch.tensor(clip)[None]).item() for clip in clips]))


def naturalness(clips: Sequence[Floats], weights: Path) -> list[float]:
    """NISQA-TTS's score of each clip; `weights` is its nisqa_tts.tar."""
    from nisqa.NISQA_model import nisqaModel

    with tempfile.TemporaryDirectory() as folder, contextlib.redirect_stdout(io.StringIO()):
        for number, clip in enumerate(clips):
            soundfile.write(Path(folder, f"{number:05}.wav"), clip, RATE_HZ)
        settings = {
            "mode": "predict_dir", "pretrained_model": str(weights), "data_dir": folder,
            "output_dir": None, "ms_channel": None, "tr_bs_val": 1, "tr_num_workers": 0,
            "tr_parallel": False,
        }  # fmt: skip
        return nisqaModel(settings).predict().sort_values("deg")["mos_pred"].tolist()


def hear(
    clips: Sequence[Floats],
    texts: Sequence[str],
    *,
    tones: bool,
    gap_s: float = _GAP_S,
    show: bool = False,
) -> Hearing:
    """The edits in pinyin between the texts and what Whisper hears."""
    found, total = [], 0
    gap = np.zeros(round(gap_s * RATE_HZ), np.float32)
    windows = _windows(clips, texts, gap_s)
    sounds = [np.concatenate([part for i in each for part in (gap, clips[i])]) for each in windows]
    for window, heard in zip(windows, transcribe(sounds), strict=True):
        said = "".join(texts[i] for i in window)
        wrong = slips(pinyin_of(said, tones=tones), pinyin_of(heard, tones=tones))
        found, total = found + wrong, total + len(pinyin_of(said))
        if show and wrong:
            print(f"{len(wrong):3} {said}\n    {heard}")
    return Hearing(found, total)


def encoded(clips: Sequence[Floats]) -> list[Floats]:
    """Return each clip in the seventh layer of Whisper's encoder, 50 frames a second.

    The last layer keeps little but the text, and hardly tells voices apart.
    """
    import torch

    found, (extract, encoder) = [], _early_encoder()
    for window in _windows(clips, [""] * len(clips), _GAP_S):
        counts = [len(clips[i]) // _ENCODER_HOP for i in window]
        gap = round(_GAP_S * RATE_HZ) // _ENCODER_HOP
        sound = np.concatenate(
            [
                np.pad(clips[i][: count * _ENCODER_HOP], (gap * _ENCODER_HOP, 0))
                for i, count in zip(window, counts, strict=True)
            ]
        )
        features = extract(sound, sampling_rate=RATE_HZ, return_tensors="pt").input_features
        with torch.inference_mode():
            frames = encoder(features).last_hidden_state[0].numpy()
        ends = np.cumsum(np.add(counts, gap))
        found += [frames[end - count : end] for end, count in zip(ends, counts, strict=True)]
    return found


def pinyin_of(text: str, *, tones: bool = False) -> list[str]:
    from pypinyin import Style, lazy_pinyin

    text = re.sub(r"(\d+(?:\.\d+)?)%", r"百分之\1", _to_simplified().convert(text))
    text = re.sub(r"\d{4}(?=年)|(?<=\d\.)\d+", lambda match: _spell_digits(match[0]), text)
    text = re.sub(r"\d+", lambda match: _spell_number(match[0]), re.sub(r"(?<=\d)\.", "点", text))
    style = Style.TONE3 if tones else Style.NORMAL
    return [
        syllable
        for run in re.findall(r"[一-鿿]+|[A-Za-z]+", text)
        for syllable in lazy_pinyin(run, style, neutral_tone_with_five=True)
    ]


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


def _windows(clips: Sequence[Floats], texts: Sequence[str], gap_s: float) -> list[list[int]]:
    windows: list[list[int]] = []
    filled_s, written = _WINDOW_S, 0
    for index, (clip, text) in enumerate(zip(clips, texts, strict=True)):
        length_s = len(clip) / RATE_HZ + gap_s
        if filled_s + length_s > _WINDOW_S or written + len(text) > _WINDOW_CHARACTERS:
            windows.append([])
            filled_s, written = 0, 0
        windows[-1].append(index)
        filled_s, written = filled_s + length_s, written + len(text)
    return windows


def transcribe(sounds: Sequence[Floats]) -> Iterator[str]:
    """Greedily, each by itself. The decoder is several times quicker on many at once."""
    from faster_whisper.audio import pad_or_trim
    from faster_whisper.tokenizer import Tokenizer

    whisper = _whisper()
    tokenizer = Tokenizer(whisper.hf_tokenizer, True, task="transcribe", language="zh")
    prompt = [*tokenizer.sot_sequence, tokenizer.no_timestamps]
    for start in range(0, len(sounds), _BATCH):
        batch = sounds[start : start + _BATCH]
        features = [pad_or_trim(whisper.feature_extractor(each)[:, :-1]) for each in batch]
        # It writes at most half of max_length.
        for result in whisper.model.generate(
            whisper.encode(np.stack(features)), [prompt] * len(batch), beam_size=1, max_length=400
        ):
            yield tokenizer.decode(result.sequences_ids[0])


@cache
def _whisper() -> Any:
    from faster_whisper import WhisperModel

    if not (_WHISPER_DIR / "model.bin").exists():
        from ctranslate2.converters import TransformersConverter

        converter = TransformersConverter(_WHISPER, copy_files=["tokenizer.json"])
        converter.convert(str(_WHISPER_DIR), quantization="int8", force=True)
    return WhisperModel(str(_WHISPER_DIR), compute_type="int8", cpu_threads=THREADS)


@cache
def _early_encoder() -> tuple[Any, Any]:
    import torch
    from transformers import WhisperFeatureExtractor, WhisperModel

    torch.set_num_threads(THREADS)
    encoder = WhisperModel.from_pretrained(_WHISPER).encoder.eval()
    encoder.layers, encoder.layer_norm = encoder.layers[:_LIKENESS_LAYERS], torch.nn.Identity()
    return WhisperFeatureExtractor.from_pretrained(_WHISPER), encoder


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
