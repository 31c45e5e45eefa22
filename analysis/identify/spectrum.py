"""The spectrogram that songs and clips share, and its peaks."""

import numpy as np
from numpy.typing import NDArray

from analysis.arrays import Floats

Ints = NDArray[np.int64]

RATE = 8000  # Hz
FRAME = 1024  # samples: long enough to part a bass note's harmonics, short enough for a pause in speech
HOP = 256
HOP_S = HOP / RATE
BINS = 480  # up to 3,750 Hz, where the resampler begins to roll off
BLOCK_FRAMES = 32  # peaks compete within blocks of about a second
SILENT = 1e-3  # a magnitude, just above that of 16-bit dither
_LOWEST_BIN = 5  # 39 Hz
_BASS_BINS = 22  # below 170 Hz, which small loudspeakers and microphones lose
_ONSET_FRAMES = 3
_WINDOW = np.hanning(FRAME).astype(np.float32)


def levels_of(frames: Floats) -> Floats:
    """Samples of shape (n, FRAME) become log magnitudes (nepers above silence) of shape (n, BINS)."""
    # Any `norm` but the default keeps numpy's transform in single precision, which is three times as quick.
    magnitudes = np.abs(np.fft.rfft(frames * _WINDOW, norm="ortho")[:, :BINS])
    return np.asarray(np.log(np.maximum(magnitudes * np.float32(FRAME**0.5 / SILENT), 1)), np.float32)


def smoothed(values: Floats, reach: int, *, axis: int) -> Floats:
    """The mean of each cell and `reach` cells on either side of it."""
    lines = np.moveaxis(values, axis, 0)
    sums = np.cumsum(np.pad(lines, ((reach + 1, reach), (0, 0)), mode="symmetric"), axis=0)
    width = 2 * reach + 1
    return np.moveaxis((sums[width:] - sums[:-width]) / np.float32(width), 0, axis)


def steadied(values: Floats) -> Floats:
    """Blend each frame with its two neighbours: what flickers faster is noise, or is lost in an echo."""
    steady = values.copy()
    steady[1:-1] = 0.5 * values[1:-1] + 0.25 * (values[2:] + values[:-2])
    return steady


def salience(levels: Floats) -> Floats:
    """How well each cell would survive other sound: loud, and above what is around it in pitch and time."""
    steady = steadied(levels)
    envelope = smoothed(steady, 12, axis=1)
    values = steady - 0.4 * envelope
    lasting = smoothed(values, 8, axis=0)
    values -= 0.25 * (lasting - lasting.mean(axis=1, keepdims=True))
    before = np.maximum(steady, envelope)[:-_ONSET_FRAMES]  # an echo smears a note's end, not its start
    values[_ONSET_FRAMES:] -= 0.2 * (before - before.mean(axis=1, keepdims=True))
    values[:, :_BASS_BINS] -= 0.5
    return values


def local_peaks(levels: Floats, values: Floats, *, reach: int = 2) -> tuple[Ints, Ints]:
    """Return (frames, bins) of audible cells that top all within `reach` frames and two bins, in order."""
    padded = np.pad(values, ((reach, reach), (2, 2)), constant_values=-np.inf)
    across = padded[:, :BINS].copy()
    for step in range(1, 5):
        np.maximum(across, padded[:, step : step + BINS], out=across)
    highest = across[: len(values)].copy()
    for step in range(1, 2 * reach + 1):
        np.maximum(highest, across[step : step + len(values)], out=highest)
    is_peak = (values == highest) & (levels > 0)
    is_peak[:, :_LOWEST_BIN] = False
    frames, bins = np.divmod(np.flatnonzero(is_peak), BINS)
    return frames, bins


def ranks_within(groups: Ints, strengths: Floats) -> Ints:
    """Each item's place in its group, 0 being the strongest. `groups` is sorted."""
    order = np.lexsort((-strengths, groups))
    ranks = np.empty(len(groups), np.int64)
    ranks[order] = np.arange(len(groups)) - np.searchsorted(groups, groups)
    return ranks


def spread(starts: Ints, counts: Ints) -> tuple[Ints, Ints]:
    """Return (i, j) for every j in range(starts[i], starts[i] + counts[i])."""
    owners = np.repeat(np.arange(len(counts)), counts)
    return owners, np.arange(len(owners)) + np.repeat(starts - np.cumsum(counts) + counts, counts)


def distinct(values: Ints) -> Ints:
    """As np.unique, whose hashing is many times slower than a sort."""
    ordered = np.sort(values)
    return ordered[np.diff(ordered, prepend=ordered[:1] - 1) != 0]
