"""Finds the exact speed, pitch and place at which a song lies under a clip, from a rough idea of them."""

from typing import NamedTuple

import numpy as np

from analysis.arrays import Floats, Ints
from analysis.identify.change import Change
from analysis.identify.fingerprint import Fingerprint
from analysis.identify.query import sigmas_of
from analysis.identify.spectrum import BINS

_SLICE_FRAMES = 16
_PITCH_ERRORS = np.array(sorted(np.linspace(-0.012, 0.012, 25), key=abs))  # the first of equals wins
_DRIFT_STEP_FRAMES = 0.4  # over the whole clip


class Laid(NamedTuple):
    sigmas: float
    frame: int  # of the song, at the clip's first frame
    change: Change


def refit(evidence: Floats, song: Fingerprint, frame: int, change: Change, speed_error: float) -> Laid:
    """`evidence` is of the clip as it is. The speed may be out by `speed_error`, as a share."""
    length = len(evidence)
    peaks = song.between(frame, frame + round(length * change.speed))
    times, bins = (song.frames[peaks] - frame) / change.speed, song.bins[peaks] * change.pitch
    in_range = bins < (BINS - 1) / (1 + _PITCH_ERRORS.max())
    times, bins = times[in_range], bins[in_range]
    if not len(times):
        return Laid(0.0, frame, change)
    lag, slope = _best_line(evidence, times, bins, speed_error)
    rows = np.rint(times * (1 + slope) + lag).astype(np.int64)[:, None]
    under = _under(evidence, rows, np.rint(bins[:, None] * (1 + _PITCH_ERRORS)).astype(np.int64))
    best = int(under.sum(axis=0).argmax())
    speed = change.speed / (1 + slope)
    exact = Change(speed, change.pitch * (1 + float(_PITCH_ERRORS[best])))
    return Laid(sigmas_of(under[:, best]), frame - round(lag * speed), exact)


def _best_line(evidence: Floats, times: Floats, bins: Floats, most_slope: float) -> tuple[float, float]:
    """How much later than `times` the peaks lie, in frames: at the clip's start, and more for each frame."""
    length = len(evidence)
    reach = 3 + round(most_slope * length)
    lags, rows = np.arange(-reach, reach + 1), np.rint(times).astype(np.int64)
    firsts = np.flatnonzero(np.diff(rows // _SLICE_FRAMES, prepend=-1))
    sums = np.add.reduceat(
        _under(evidence, rows[:, None] + lags, np.rint(bins).astype(np.int64)[:, None]), firsts
    )
    from_middle = (rows[firsts] // _SLICE_FRAMES + 0.5) * _SLICE_FRAMES - length / 2
    steps = round(most_slope * length / _DRIFT_STEP_FRAMES)
    slopes = np.array(sorted(np.linspace(-most_slope, most_slope, 2 * steps + 1), key=abs))
    padded = np.pad(sums, ((0, 0), (reach, reach)))
    shifts = np.rint(slopes[:, None] * from_middle).astype(np.int64) + reach
    windows = np.lib.stride_tricks.sliding_window_view(padded, len(lags), axis=1)
    totals = windows[np.arange(len(sums)), shifts].sum(axis=1)
    slope, lag = np.unravel_index(totals.argmax(), totals.shape)
    return float(lags[lag] - slopes[slope] * length / 2), float(slopes[slope])


def _under(evidence: Floats, rows: Ints, bins: Ints) -> Floats:
    """Nothing lies outside the clip."""
    return evidence.take(rows * BINS + bins, mode="clip") * ((rows >= 0) & (rows < len(evidence)))
