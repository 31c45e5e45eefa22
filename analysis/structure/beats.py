"""Finds the beats: a tempo that may change, then Ellis's dynamic programme (2007) along it."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from analysis.arrays import Floats
from analysis.structure.similarity import moving_mean
from analysis.structure.spectra import BAND_HOP_S

_FLOOR = 1e-2  # of each band's mean power: quieter changes are not onsets
_WINDOW, _WINDOW_HOP = 512, 128  # rows: the tempo is judged over 12 s, every 3 s
_TEMPOS_BPM = np.geomspace(55, 215, 120)
_USUAL_BPM, _USUAL_OCTAVES = 115.0, 0.8
_MULTIPLES = {0.5: 0.5, 1: 1.0, 2: 1.0, 3: 0.5, 4: 0.7}  # of a beat's length: weight
_TEMPO_STEP_COST, _TEMPO_JUMP_COST = 0.15, 4.0
_TIGHTNESS = 150.0
_STRETCH = 1.25  # a beat may be this much longer or shorter than the tempo says
_FAINTEST_RISE = 0.01  # nepers a band: below this, nothing is happening but rounding
_FAINTEST_PULSE = 0.1  # correlation at the beat's length and its multiples


def band_rises(bands: Floats) -> Floats:
    """Shape (rows, bands): how much louder each band has just become."""
    level = np.log(bands + _FLOOR * bands.mean(0) + 1e-4 * bands.mean() + np.float32(1e-20))
    return np.maximum(np.diff(level, axis=0, prepend=level[:1]), 0)


def track_beats(rises: Floats) -> NDArray[np.intp]:
    """Return the row of each beat; none when the sound has no pulse."""
    strength = rises.mean(1)
    if len(strength) < _WINDOW // 2 or strength.std() < _FAINTEST_RISE:
        return np.empty(0, np.intp)
    strength -= moving_mean(strength, 32)
    strength /= np.sqrt(moving_mean(strength**2, _WINDOW) + 0.1 * strength.var())
    periods, pulse = _periods(strength)
    if pulse < _FAINTEST_PULSE:
        return np.empty(0, np.intp)
    smooth = np.convolve(strength, [0.25, 0.5, 0.25], "same")
    return _follow(smooth, periods[np.minimum(np.arange(len(strength)) // _WINDOW_HOP, len(periods) - 1)])


def _periods(strength: Floats) -> tuple[Floats, float]:
    """The length of a beat, in rows, for each window; and how clear the pulse is."""
    windows = sliding_window_view(np.pad(strength, (_WINDOW - _WINDOW_HOP) // 2 + 1), _WINDOW)[::_WINDOW_HOP]
    power = np.abs(np.fft.rfft(windows * np.hanning(_WINDOW), 2 * _WINDOW)) ** 2
    power *= np.cos(np.linspace(0, np.pi / 2, power.shape[1])) ** 2  # widens peaks to span one tempo step
    fine = 4
    by_lag = np.fft.irfft(power, fine * 2 * _WINDOW)
    by_lag /= by_lag[:, :1] + 1e-9
    periods = 60 / _TEMPOS_BPM / BAND_HOP_S
    fit = sum(w * by_lag[:, np.rint(fine * m * periods).astype(int)] for m, w in _MULTIPLES.items())
    scores = np.maximum(fit, 0) * np.exp(-0.5 * (np.log2(_TEMPOS_BPM / _USUAL_BPM) / _USUAL_OCTAVES) ** 2)
    index = np.arange(len(periods))
    path = best_path(scores, -np.minimum(_TEMPO_STEP_COST * np.abs(index[:, None] - index), _TEMPO_JUMP_COST))
    pulse = np.mean(np.asarray(fit)[np.arange(len(path)), path]) / sum(_MULTIPLES.values())
    return periods[path].astype(np.float32), float(pulse)


def best_path(scores: NDArray[np.floating], moves: NDArray[np.floating]) -> NDArray[np.intp]:
    """Viterbi search. scores: shape (steps, states). moves: shape (to, from)."""
    came_from = np.zeros(scores.shape, np.intp)
    states, best = np.arange(scores.shape[1]), scores[0]
    for step in range(1, len(scores)):
        options = moves + best
        came_from[step] = options.argmax(1)
        best = options[states, came_from[step]] + scores[step]
    path = [best.argmax()]
    for step in range(len(scores) - 1, 0, -1):
        path.append(came_from[step, path[-1]])
    return np.array(path[::-1])


def _follow(strength: NDArray[np.floating], periods: Floats) -> NDArray[np.intp]:
    margin = int(periods.max() * _STRETCH) + 2
    best = np.zeros(margin + len(strength))
    previous = np.zeros(len(strength), np.intp)
    row, period = 0, 0.0
    while row < len(strength):
        if periods[row] != period:
            period = periods[row]
            gaps = np.arange(int(period / _STRETCH), int(period * _STRETCH) + 1)
            costs = _TIGHTNESS * np.log(gaps / period) ** 2
        # Rows closer together than the shortest gap cannot follow each other, so they are done at once.
        rows = np.arange(row, min(row + gaps[0], len(strength)))
        options = best[margin + rows[:, None] - gaps] - costs
        previous[rows] = rows - gaps[options.argmax(1)]
        best[margin + rows] = strength[rows] + options.max(1)
        row += len(rows)
    last = int(period)
    beats = [len(strength) - last + int(best[-last:].argmax())]
    while previous[beats[-1]] >= 0:
        beats.append(previous[beats[-1]])
    return np.array(beats[::-1])
