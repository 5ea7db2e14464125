"""Acoustic features at 200 frames a second: mel-cepstra, band aperiodicity, log F0 and voicing."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from tts_cli.dsp.arrays import Bools, Floats, Ints, level_db, moving_average
from tts_cli.dsp.filtering.bands import high_pass
from tts_cli.dsp.filtering.denoise import quietest_spectrum, reduce_noise
from tts_cli.dsp.pitch.correlation import retrack_in_speaker_range, track_pitch
from tts_cli.dsp.vocoder.aperiodicity import noise_shares
from tts_cli.dsp.vocoder.cheaptrick import REACH, log_envelopes
from tts_cli.dsp.vocoder.layout import BIN_HZ, COEFFICIENTS, HOP, RATE_HZ
from tts_cli.dsp.vocoder.mel_cepstrum import from_log_amplitudes, to_log_amplitudes
from tts_cli.voices.hsmm.model import COLUMNS, PITCH, UNIT_HZ, VOICED

SPEECH_LEVEL_DB = -17.0

_FLOOR_POWER = 10 ** (-84 / 10)  # makes digital silence and a quiet room look alike
_BLOCK_FRAMES = 64
_RUMBLE_HZ = 70.0
_FEWEST_VOICED_FRAMES = 40
_OUTLIER_SHARE = 0.03
_REVERB_FRAMES = 20
_REVERB_DB = 17.0
_EMPTY_BAND_DB = 46.0  # below the speech band
_EXTENSION_DB_PER_KHZ = 1.5


def preprocess(samples: Floats, *, least_db: float = -70.0, denoise: bool = True) -> Floats:
    """Return the samples denoised and normalized, from a level of at least `least_db`."""
    steady = high_pass(samples - samples.mean(), RATE_HZ, _RUMBLE_HZ)
    quiet = reduce_noise(steady, quietest_spectrum(steady)) if denoise else steady
    gain_db = SPEECH_LEVEL_DB - max(speech_level_db(quiet), least_db)
    return (quiet * 10 ** (gain_db / 20)).astype(np.float32)


def speech_level_db(samples: Floats) -> float:
    """Return the 95th percentile of the frames' levels, in dB."""
    return float(np.percentile(level_db(samples, length=8 * HOP, hop=4 * HOP), 95))


def extract_features(clean: Floats, *, with_aperiodicity: bool = True) -> Floats:
    """Return (frames, columns) for `preprocess` samples at RATE_HZ. Frame 0 is the first HOP."""
    centres = REACH + np.arange(HOP // 2, len(clean), HOP)
    f0_hz = _f0_hz(clean[HOP // 2 :])[: len(centres)]
    top, padded = _top_bin(clean), np.pad(clean, REACH)
    frames = np.zeros((len(centres), VOICED + 1), np.float32)
    for part in _blocks(np.arange(len(frames))):
        envelopes = _extend_band(log_envelopes(padded, centres[part], f0_hz[part]), top)
        floored = np.log(np.exp(2 * envelopes) + _FLOOR_POWER) / 2
        frames[part, COLUMNS["spectrum"]] = floored @ from_log_amplitudes()
    if len(voiced := np.flatnonzero((f0_hz > 0) & _is_sonorant(frames))):
        log_f0 = np.log(f0_hz[voiced] / UNIT_HZ)
        frames[:, PITCH] = np.interp(np.arange(len(frames)), voiced, log_f0)
        frames[voiced, VOICED] = 1
    if with_aperiodicity and len(measured := voiced[::2]):
        shares = [noise_shares(padded, centres[part], f0_hz[part]) for part in _blocks(measured)]
        for column, values in enumerate(np.log(np.concatenate(shares)).T, COEFFICIENTS):
            frames[:, column] = np.interp(np.arange(len(frames)), measured, values)
    return frames


def low_and_high_band_db(frames: Floats) -> tuple[Floats, Floats]:
    """Return each frame's level in dB in the low band and in the high one."""
    low_db, high_db = band_levels_db(frames, (80, 1200), (3000, 8000))
    return low_db, high_db


def band_levels_db(frames: Floats, *bands_hz: tuple[int, int]) -> list[Floats]:
    cepstra = frames[:, COLUMNS["spectrum"]].astype(np.float32)
    power = np.exp(2 * cepstra @ to_log_amplitudes()[:, ::4])
    masks = [(BIN_HZ[::4] > least) & (BIN_HZ[::4] < most) for least, most in bands_hz]
    return [10 * np.log10(power[:, mask].sum(axis=1)) for mask in masks]


def _is_sonorant(frames: Floats) -> Bools:
    """Return a mask without the frames whose pitch is only a vowel's faint reverberation."""
    low_db, high_db = low_and_high_band_db(frames)
    recent_db = sliding_window_view(np.pad(low_db, (_REVERB_FRAMES, 0), "edge"), _REVERB_FRAMES + 1)
    return (low_db > high_db) & (low_db > recent_db.max(axis=1) - _REVERB_DB)


def _blocks(numbers: Ints) -> list[Ints]:
    return np.split(numbers, range(_BLOCK_FRAMES, len(numbers), _BLOCK_FRAMES))


def _f0_hz(samples: Floats) -> Floats:
    track = track_pitch(samples, RATE_HZ)
    if len(track.voiced_hz) >= _FEWEST_VOICED_FRAMES:
        track = retrack_in_speaker_range(samples, RATE_HZ, track, tolerated_share=_OUTLIER_SHARE)
    return track.f0_hz


def _top_bin(samples: Floats) -> int:
    """Return the bin where the recording's band ends, by its sample rate or a codec's cut."""
    size = 2 * (len(BIN_HZ) - 1)
    blocks = np.resize(samples, (len(samples) // size + 1, size)) * np.hanning(size)
    spectrum_db = 10 * np.log10((np.abs(np.fft.rfft(blocks)) ** 2).mean(axis=0) + 1e-12)
    spectrum_db = moving_average(spectrum_db, 9)
    speech_db = np.median(spectrum_db[(BIN_HZ > 500) & (BIN_HZ < 3000)])
    last = np.flatnonzero(spectrum_db > speech_db - _EMPTY_BAND_DB)[-1]
    return max(int(0.92 * last), int(BIN_HZ.searchsorted(3200)))


def _extend_band(envelopes: Floats, top: int) -> Floats:
    """Return the envelopes, extended above `top` with a gentle downward slope."""
    slope = (BIN_HZ[top:] - BIN_HZ[top]) / 1000 * _EXTENSION_DB_PER_KHZ * np.log(10) / 20
    envelopes[:, top:] = envelopes[:, top * 7 // 8 : top].mean(axis=1, keepdims=True) - slope
    return envelopes
