"""Takes clicks out of a recording's level. Lengths are in frames of 5 ms."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from analysis.arrays import Floats

_REACH = 9  # to either side of the peak: a lossy codec smears a click this far
_CORE = 4  # to either side of the peak: the click itself
_AFTERMATH = 16  # by now only the background is left
_STANDS_OUT = 6.0  # times the background's power
_DIED_AWAY = 10 ** (-25 / 10)  # of the peak, just outside the core; a drum or a plucked string rings on
_LIKE_BACKGROUND = 1.6  # times its power
_PASSES = 3  # a click may hide its neighbour


def without_clicks(power: Floats) -> Floats:
    """Return `power`, shape (n_frames,), with each click lowered to the background that follows it."""
    for _ in range(_PASSES):
        power, previous = _lower_clicks(power), power
        if np.array_equal(power, previous):
            break
    return power


def _lower_clicks(power: Floats) -> Floats:
    windows = sliding_window_view(np.pad(power, _AFTERMATH), 2 * _AFTERMATH + 1)
    peak = _AFTERMATH  # its place in a window
    frames = np.flatnonzero(power > 0)
    frames = frames[power[frames] >= windows[frames, peak - _CORE : peak + _CORE + 1].max(axis=1)]
    around = windows[frames]
    before = np.median(around[:, peak - _REACH - 1 : peak - _CORE + 1], axis=1)
    after = np.median(around[:, peak + _CORE : peak + _REACH + 2], axis=1)
    background = np.median(around[:, peak + _REACH - 1 :], axis=1)
    is_click = (power[frames] > _STANDS_OUT * background) & (
        np.maximum(before, after) < np.maximum(_DIED_AWAY * power[frames], _LIKE_BACKGROUND * background)
    )
    cleaned = power.copy()
    for frame, level in zip(frames[is_click], background[is_click], strict=True):
        smear = cleaned[max(0, frame - _REACH) : frame + _REACH + 1]
        smear[smear > _LIKE_BACKGROUND * level] = level
    return cleaned
