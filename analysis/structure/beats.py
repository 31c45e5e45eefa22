"""Finds the beats: a tempo that may change, then Ellis's dynamic programme (2007) along it."""

from itertools import repeat

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from analysis.arrays import Floats
from analysis.smoothing import moving_mean
from analysis.structure.spectra import BAND_HOP_S
from analysis.viterbi import best_path

_FLOOR = 1e-2  # of each band's mean power: quieter changes are not onsets
_WINDOW, WINDOW_HOP = 512, 128  # rows: the tempo is judged over 12 s, every 3 s
_TEMPOS_BPM = np.geomspace(55, 215, 120)
_USUAL_BPM, _USUAL_OCTAVES = 115.0, 0.8
_MULTIPLES = {0.5: 0.5, 1: 1.0, 2: 1.0, 3: 0.5, 4: 0.7}  # of a beat's length: weight
_TEMPO_STEP_COST, _TEMPO_JUMP_COST = 0.15, 4.0
_TIGHTNESS = 150.0
_STRETCH = 1.25  # a beat may be this much longer or shorter than the tempo says
_TIMED_BEATS = 8
_FAINTEST_RISE = 0.01  # nepers a band: below this, nothing is happening but rounding
_FAINTEST_PULSE = 0.1  # correlation at the beat's length and its multiples


def band_rises(bands: Floats) -> Floats:
    """Shape (rows, bands): how much louder each band has just become."""
    level = np.log(bands + _FLOOR * bands.mean(0) + 1e-4 * bands.mean() + np.float32(1e-20))
    return np.maximum(np.diff(level, axis=0, prepend=level[:1]), 0)


def track_beats(rises: Floats) -> NDArray[np.intp]:
    """Return the row of each beat; none when the sound has no pulse."""
    strength = onset_strength(rises)
    if strength is None:
        return np.empty(0, np.intp)
    fit = periodicity(strength, _TEMPOS_BPM)
    usual = np.exp(-0.5 * (np.log2(_TEMPOS_BPM / _USUAL_BPM) / _USUAL_OCTAVES) ** 2)
    path = steady_path(np.maximum(fit, 0) * usual * sum(_MULTIPLES.values()), _TEMPO_JUMP_COST)
    if fit[np.arange(len(path)), path].mean() < _FAINTEST_PULSE:
        return np.empty(0, np.intp)
    return follow(np.convolve(strength, [0.25, 0.5, 0.25], "same"), _TEMPOS_BPM[path])


def tempo_of(beats: NDArray[np.intp]) -> float | None:
    """Beats a minute, where the tempo is at its most usual. A row is too coarse to time a single beat by."""
    if len(beats) <= _TIMED_BEATS:
        return None
    lengths = np.sort(beats[_TIMED_BEATS:] - beats[:-_TIMED_BEATS])
    usual = lengths[np.abs(lengths / lengths[len(lengths) // 2] - 1) < 0.03]
    return float(60 * _TIMED_BEATS / (usual.mean() * BAND_HOP_S))


def onset_strength(rises: Floats) -> Floats | None:
    """For each row, relative to those around it. None for a sound too short or too still for beats."""
    strength = rises.mean(1)
    if len(strength) < _WINDOW // 2 or strength.std() < _FAINTEST_RISE:
        return None
    strength -= moving_mean(strength, 32)
    return strength / np.sqrt(moving_mean(strength**2, _WINDOW) + 0.1 * strength.var())


def periodicity(strength: Floats, tempos_bpm: Floats) -> Floats:
    """Shape (windows, tempos): every WINDOW_HOP rows, the correlation at a beat and its multiples."""
    windows = sliding_window_view(np.pad(strength, (_WINDOW - WINDOW_HOP) // 2 + 1), _WINDOW)[::WINDOW_HOP]
    tapered = windows * np.hanning(_WINDOW).astype(np.float32)
    power = np.abs(np.fft.rfft(tapered, 2 * _WINDOW, norm="ortho")) ** 2  # as in spectra.py: single precision
    power *= np.cos(np.linspace(0, np.pi / 2, power.shape[1])) ** 2  # widens peaks to span one tempo step
    fine = 4
    by_lag = np.fft.irfft(power, fine * 2 * _WINDOW, norm="ortho")
    lags = np.rint(fine * np.outer(60 / tempos_bpm / BAND_HOP_S, list(_MULTIPLES))).astype(int)
    weights = np.array(list(_MULTIPLES.values()))
    return by_lag[:, lags] @ (weights / weights.sum()) / (by_lag[:, :1] + 1e-9)


def steady_path(scores: Floats, jump_cost: float) -> NDArray[np.intp]:
    """The best tempo for each window, where a change costs by its size, up to `jump_cost`."""
    index = np.arange(scores.shape[1])
    moves = -np.minimum(_TEMPO_STEP_COST * np.abs(index[:, None] - index), jump_cost)
    return best_path(scores, repeat(moves))


def follow(strength: NDArray[np.floating], tempos_bpm: Floats) -> NDArray[np.intp]:
    """The strongest rows that lie about a beat apart, given the tempo of each window."""
    window = np.minimum(np.arange(len(strength)) // WINDOW_HOP, len(tempos_bpm) - 1)
    periods = (60 / tempos_bpm / BAND_HOP_S).astype(np.float32)[window]
    margin = int(periods.max() * _STRETCH) + 2
    best = np.zeros(margin + len(strength))
    before = sliding_window_view(best, margin)  # row k: the scores of the rows that lead up to row k
    back = np.zeros(len(strength), np.intp)  # from each row to the beat before it
    row, period = 0, 0.0
    while row < len(strength):
        if periods[row] != period:
            period = periods[row]
            shortest, longest = int(period / _STRETCH), int(period * _STRETCH)
            costs = _TIGHTNESS * np.log(np.arange(longest, shortest - 1, -1) / period) ** 2
            allowed, each = slice(margin - longest, margin - shortest + 1), np.arange(shortest)
        # Rows closer together than the shortest gap cannot follow each other, so they are done at once.
        end = min(row + shortest, len(strength))
        options = before[row:end, allowed] - costs
        chosen = options.argmax(1)
        back[row:end] = longest - chosen
        best[margin + row : margin + end] = strength[row:end] + options[each[: end - row], chosen]
        row = end
    last = int(period)
    beats = [len(strength) - last + int(best[-last:].argmax())]
    while back[beats[-1]] <= beats[-1]:
        beats.append(beats[-1] - back[beats[-1]])
    return np.array(beats[::-1])
