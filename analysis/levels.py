"""The level of a recording over time, and the waveform drawn from it."""

from dataclasses import dataclass

import numpy as np

from analysis.arrays import Floats, Framer

_FRAME_S = 0.005
_OPENING_FRAMES = 6000  # 30 s, or 5 MB at 44.1 kHz
_WAVEFORM_POINTS = 2000  # about one for each pixel of a wide window


@dataclass(frozen=True)
class Levels:
    power: Floats  # shape (n_frames,): the variance of each frame, so a constant offset counts as silence
    hop_s: float
    offset: Floats  # shape (n_frames,): the mean of each frame, which holds most of a low hum
    opening: Floats  # shape (n, frame size): the samples of the first frames whose power is not zero

    def samples_of(self, first: int, last: int) -> Floats:
        """Return those frames from `first` up to `last` that were kept. None in between may be silent."""
        row = int(np.count_nonzero(self.power[:first]))
        return self.opening[row : row + last - first]


class LevelMeter:
    def __init__(self, rate: int) -> None:
        self._size = max(2, round(rate * _FRAME_S))
        self._rate = rate
        self._framer = Framer(self._size, self._size)
        self._parts = [np.empty(0, np.float32)]
        self._offsets = [np.empty(0, np.float32)]
        self._opening = [np.empty((0, self._size), np.float32)]
        self._room = _OPENING_FRAMES

    def feed(self, samples: Floats) -> None:
        frames = self._framer.feed(samples)
        mean = np.einsum("ij->i", frames) / self._size
        self._parts.append(np.maximum(np.einsum("ij,ij->i", frames, frames) / self._size - mean**2, 0))
        self._offsets.append(mean)
        if self._room:
            self._opening.append(frames[np.flatnonzero(self._parts[-1])[: self._room]])
            self._room -= len(self._opening[-1])

    def finish(self) -> Levels:
        power, offset = np.concatenate(self._parts), np.concatenate(self._offsets)
        return Levels(power, self._size / self._rate, offset, np.concatenate(self._opening))


def waveform(levels: Levels) -> bytes:
    """Return (peak, mean) amplitude pairs, evenly spaced over the recording; 255 is its loudest moment."""
    power = levels.power
    if not power.any():
        return b""
    points = min(_WAVEFORM_POINTS, len(power))
    edges = np.arange(points + 1) * len(power) // points
    peak = np.maximum.reduceat(power, edges[:-1])
    mean = np.add.reduceat(power, edges[:-1]) / np.diff(edges)
    return bytes(np.rint(255 * np.sqrt(np.column_stack((peak, mean)) / peak.max())).astype(np.uint8))
