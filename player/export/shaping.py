"""Fades and loudness."""

import math

import numpy as np

from analysis.arrays import Floats
from analysis.loudness import integrated_loudness
from analysis.smoothing import moving_mean

_FADE_IN_SHARE = 0.25  # of the fade out: the first beat is the point of the clip
_CEILING = 10 ** (-1 / 20)  # room for a lossy encoder's overshoot
_MOST_LIMITING = 10 ** (6 / 20)  # more is heard as pumping; the clip stays below its target instead
_LIMITER_STEP_S = 0.005
_LIMITER_REACH = 8  # steps either side of a peak; longer than a cycle of the bass
_CLOSE_ENOUGH_LU = 0.1
_MOST_ROUNDS = 4


def fade(samples: Floats, rate: int, fade_s: float) -> None:
    """In place. samples: shape (channels, n). No fade takes more than a quarter of them."""
    out = min(round(fade_s * rate), samples.shape[1] // 4)
    into = round(out * _FADE_IN_SHARE)
    samples[:, :into] *= _rise(into)
    samples[:, samples.shape[1] - out :] *= _rise(out)[::-1]


def at_loudness(samples: Floats, rate: int, target_lufs: float) -> Floats:
    """Bring the samples to the target, turning down the peaks that would pass the ceiling."""
    lufs = integrated_loudness(samples, rate)
    if not math.isfinite(lufs):
        return samples
    clean_gain = _CEILING / float(np.abs(samples).max())
    gain = 1.0
    for _ in range(_MOST_ROUNDS):  # limiting takes back some of the gain
        gain = min(gain * 10 ** ((target_lufs - lufs) / 20), clean_gain * _MOST_LIMITING)
        if gain <= clean_gain:
            return samples * np.float32(gain)
        limited = _limited(samples * np.float32(gain), rate)
        if gain == clean_gain * _MOST_LIMITING:
            break
        lufs = integrated_loudness(limited, rate)
        if abs(target_lufs - lufs) < _CLOSE_ENOUGH_LU:
            break
    return limited


def _rise(count: int) -> Floats:
    ramp: Floats = np.sin(np.linspace(0, np.pi / 2, count, dtype=np.float32)) ** 2
    return ramp


def _limited(samples: Floats, rate: int) -> Floats:
    from scipy.ndimage import minimum_filter1d

    step = max(1, round(_LIMITER_STEP_S * rate))
    starts = np.arange(0, samples.shape[1], step)
    allowed = _CEILING / np.maximum(np.maximum.reduceat(np.abs(samples).max(axis=0), starts), _CEILING)
    # The minimum reaches one step further than the mean, so that interpolating never lets a peak through.
    held = minimum_filter1d(allowed, 2 * _LIMITER_REACH + 3, mode="nearest")
    smooth = moving_mean(held, 2 * _LIMITER_REACH + 1)
    gain: Floats = np.interp(np.arange(samples.shape[1]), starts, smooth).astype(np.float32)
    return samples * gain
