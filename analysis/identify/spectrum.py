"""The spectrogram that songs and clips share, and its peaks.

numpy is several times quicker along one flat array than along its rows, so neighbours are found by offsets
into padded, flattened arrays.
"""

import numpy as np

from analysis.arrays import Floats, Ints
from analysis.smoothing import moving_mean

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
_PEAK_REACH = 2  # frames, and bins
_WINDOW = (np.hanning(FRAME) * FRAME**0.5 / SILENT).astype(np.float32)  # scaled so that silence is 1


def levels_of(frames: Floats) -> Floats:
    """Samples of shape (n, FRAME) become log magnitudes (nepers above silence) of shape (n, BINS)."""
    # Any `norm` but the default keeps numpy's transform in single precision, which is three times as quick.
    magnitudes = np.abs(np.fft.rfft(frames * _WINDOW, norm="ortho")[:, :BINS])
    return np.asarray(np.log(np.maximum(magnitudes, 1, out=magnitudes), out=magnitudes), np.float32)


def smoothed(values: Floats, reach: int, *, axis: int) -> Floats:
    return moving_mean(values, 2 * reach + 1, axis=axis, mirrored=True)


def steadied(values: Floats) -> Floats:
    """Blend each frame with its two neighbours: what flickers faster is noise, or is lost in an echo."""
    pairs, steady = values[:-1] + values[1:], np.empty_like(values)
    steady[:1], steady[-1:] = values[:1], values[-1:]
    inner = np.add(pairs[:-1], pairs[1:], out=steady[1:-1])
    inner *= 0.25
    return steady


def salience(levels: Floats) -> Floats:
    """How well each cell would survive other sound: loud, and above what is around it in pitch and time."""
    steady = steadied(levels)
    envelope = smoothed(steady, 12, axis=1)
    values = steady - 0.4 * envelope
    around = 0.25 * smoothed(values, 8, axis=0)
    # An echo smears a note's end, not its start, so what sounded just before counts against a cell.
    around[_ONSET_FRAMES:] += 0.2 * np.maximum(steady, envelope)[:-_ONSET_FRAMES]
    values -= around
    values += np.einsum("ij->i", around)[:, None] / BINS  # a whole frame is not marked down
    values[:, :_BASS_BINS] -= 0.5
    return values


def local_peaks(levels: Floats, values: Floats) -> tuple[Ints, Ints]:
    """Return (frames, bins) of audible cells that top all within two frames and two bins, in order."""
    row = BINS + 2 * _PEAK_REACH
    padded = np.full((len(values) + 2 * _PEAK_REACH, row), -np.inf, values.dtype)
    padded[_PEAK_REACH:-_PEAK_REACH, _PEAK_REACH:-_PEAK_REACH] = values
    highest = padded.ravel()
    for step in (1, 2, 1, row, 2 * row, row):  # the highest of 2, 4 and 5 bins, then of as many frames
        highest = np.maximum(highest[:-step], highest[step:])
    centres = padded.ravel()[_PEAK_REACH * (row + 1) :][: len(highest)]
    frames, bins = np.divmod(np.flatnonzero(centres == highest), row)
    inside = (bins >= _LOWEST_BIN) & (bins < BINS)
    frames, bins = frames[inside], bins[inside]
    audible = levels[frames, bins] > 0
    return frames[audible], bins[audible]


def ranks_within(groups: Ints, strengths: Floats) -> Ints:
    """Each item's place in its group, 0 being the strongest. `groups` is sorted."""
    order = np.lexsort((-strengths, groups))
    ranks = np.empty(len(groups), np.int64)
    ranks[order] = np.arange(len(groups)) - np.searchsorted(groups, groups)
    return ranks
