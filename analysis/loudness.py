"""Integrated loudness after ITU-R BS.1770."""

import math
from functools import lru_cache
from pathlib import Path

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from analysis.arrays import Floats
from analysis.audio.excerpt import read_excerpt
from analysis.span import Span

_STEP_S = 0.1
_STEPS_IN_BLOCK = 4
_OFFSET_DB = -0.691
_ABSOLUTE_GATE = 10 ** ((-70 - _OFFSET_DB) / 10)  # -70 LUFS, as power
_RELATIVE_GATE = 0.1  # 10 dB below the mean
# The analogue filters that give the standard's 48 kHz coefficients, so that any rate can be measured.
_SHELF_HZ, _SHELF_Q, _SHELF_GAIN = 1681.9745, 0.70717524, 10 ** (3.99984385 / 20)
_HIGH_PASS_HZ, _HIGH_PASS_Q, _HIGH_PASS_GAIN = 38.135471, 0.50032704, 1.004995


def loudness_of(path: Path, span: Span, *, on_two_speakers: bool = False) -> tuple[float, float]:
    """Return the span's loudness in LUFS (-inf for silence) and its peak amplitude.

    Mono that is played `on_two_speakers` is 3 dB louder than the standard's figure for one channel.
    """
    excerpt = read_excerpt(path, span)
    doubled_db = 3.01 if on_two_speakers and len(excerpt.samples) == 1 else 0.0
    return integrated_loudness(excerpt.samples, excerpt.rate) + doubled_db, float(
        np.abs(excerpt.samples).max()
    )


def integrated_loudness(samples: Floats, rate: int) -> float:
    """In LUFS. samples: shape (1 or 2, n). Less than 0.4 s is measured as one block."""
    step = max(1, min(round(_STEP_S * rate), samples.shape[1]))
    count = samples.shape[1] // step
    power = np.zeros(count)
    for channel in samples:
        steps = _weighted(channel, rate)[: count * step].reshape(count, step)
        power += np.einsum("ij,ij->i", steps, steps) / step
    blocks = sliding_window_view(power, min(_STEPS_IN_BLOCK, count)).mean(axis=1)
    blocks = blocks[blocks > _ABSOLUTE_GATE]
    if not blocks.size:
        return -math.inf
    return _OFFSET_DB + 10 * math.log10(blocks[blocks > _RELATIVE_GATE * blocks.mean()].mean())


def _weighted(samples: Floats, rate: int) -> Floats:
    """K-weighting by overlap-save, not scipy.signal.sosfilt: importing that takes 1.3 s, thirty times as long
    as this takes on a 30 s clip, and Skim's first song would wait for it."""
    overlap = 1 << (rate // 20).bit_length()  # the filter has rung out after 50 ms
    size = 8 * overlap
    hop = size - overlap
    frames = sliding_window_view(np.pad(samples, (overlap, -len(samples) % hop)), size)[::hop]
    return np.fft.irfft(np.fft.rfft(frames) * _response(size, rate))[:, overlap:].ravel()


@lru_cache(maxsize=8)
def _response(size: int, rate: int) -> NDArray[np.complex64]:
    warped = 1j * np.tan(np.pi * np.fft.rfftfreq(size))  # the bilinear transform
    s = warped / math.tan(math.pi * min(_SHELF_HZ / rate, 0.49))
    shelf = (_SHELF_GAIN * s**2 + math.sqrt(_SHELF_GAIN) * s / _SHELF_Q + 1) / (s**2 + s / _SHELF_Q + 1)
    s = warped / math.tan(math.pi * _HIGH_PASS_HZ / rate)
    return (shelf * _HIGH_PASS_GAIN * s**2 / (s**2 + s / _HIGH_PASS_Q + 1)).astype(np.complex64)
