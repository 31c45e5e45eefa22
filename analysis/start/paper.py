"""The start point of Kim, Sung, Koo and Ko (2009): the minimum wave model, with noise skipping."""

from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from analysis.arrays import Floats, Framer, Resampler
from analysis.span import Span

RATE_HZ = 44_100  # the thresholds count samples, so other rates are converted to that of a CD
FRAME_SAMPLES = 220  # 5 ms
FRAME_S = FRAME_SAMPLES / RATE_HZ
_FULL_SCALE = 2**15

Counts = NDArray[np.intp]  # shape (n_frames, 2): the positive and the negative minimum waves of each frame


@dataclass(frozen=True)
class Thresholds:
    """The defaults are the paper's Table 2."""

    samples: int = 3  # TH_N: a half wave with more samples than this is a minimum wave
    amplitude: int = 256  # TH_A, in 16-bit steps: a weaker sample is not counted (noise A, faint)
    frames: int = 5  # TH_B: this many frames running must hold a wave (noise B, brief)
    sign_share: float = 0.2  # TH_C: the least share of the rarer sign in them (noise C, one-sided)
    waves: float = 70  # TH_D: they must hold fewer waves than this (noise D, dense)


NOISE_SKIPPING = Thresholds()
NO_SKIPPING = Thresholds(amplitude=0, frames=1, sign_share=0, waves=np.inf)  # the paper compares the two


class WaveCounter:
    """Counts the minimum waves in a stream of mono blocks at `rate` Hz."""

    def __init__(self, rate: int, thresholds: Thresholds = NOISE_SKIPPING) -> None:
        self._thresholds = thresholds
        self._resampler = Resampler(rate, RATE_HZ)
        self._framer = Framer(FRAME_SAMPLES, FRAME_SAMPLES)

    def feed(self, samples: Floats) -> Counts:
        """Return the counts of the frames that are now complete."""
        return self._count(self._resampler.feed(samples))

    def flush(self) -> Counts:
        return self._count(self._resampler.flush())

    def _count(self, samples: Floats) -> Counts:
        steps = np.rint(self._framer.feed(samples) * _FULL_SCALE).ravel()
        if not steps.size:
            return np.empty((0, 2), np.intp)
        signs = np.sign(steps)
        begins = np.diff(signs, prepend=0) != 0
        begins[::FRAME_SAMPLES] = True  # each frame is examined alone
        firsts = np.flatnonzero(begins)
        counted = np.abs(steps) >= max(1, self._thresholds.amplitude)
        waves = firsts[np.add.reduceat(counted, firsts, dtype=np.intp) > self._thresholds.samples]
        cells = 2 * (waves // FRAME_SAMPLES) + (signs[waves] < 0)
        return np.bincount(cells, minlength=2 * len(steps) // FRAME_SAMPLES).reshape(-1, 2)


def find_music(counts: Counts, thresholds: Thresholds = NOISE_SKIPPING) -> Span | None:
    """Return the span from the first to the last run of frames that is no kind of noise, if there is one.

    The paper finds only the start; the end is the same test from the other side.
    """
    if len(counts) < thresholds.frames:
        return None
    runs = sliding_window_view(counts, thresholds.frames, axis=0)  # shape (n_runs, 2, frames)
    by_sign = runs.sum(axis=2)
    total = by_sign.sum(axis=1)
    continuous = runs.sum(axis=1).min(axis=1) > 0
    balanced = by_sign.min(axis=1) >= thresholds.sign_share * total
    musical = np.flatnonzero(continuous & balanced & (total < thresholds.waves))
    if not musical.size:
        return None
    return Span(float(musical[0] * FRAME_S), float((musical[-1] + thresholds.frames) * FRAME_S))
