"""What sets the music before a moment apart from the music after it: key, timbre, tempo and repeats."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from analysis.arrays import Floats
from analysis.smoothing import moving_mean
from analysis.structure.measurements import BAND_ROWS, Measurements
from analysis.structure.spectra import PITCH_HOP_S

POOLED_ROWS = 4
STEP_S = POOLED_ROWS * PITCH_HOP_S  # 0.74 s
_ONSETS_A_STEP = POOLED_ROWS * BAND_ROWS
_NEAR, _MIDDLE, _FAR, _FURTHEST = 6, 24, 60, 150  # steps
_PASSAGE = 8  # steps compared at a time, in looking for repeats
_BEAT_STEPS, _BEAT_LAGS = 12, slice(10, 130)  # 9 s of onsets, against themselves 0.23 to 3 s later
_SHORT_STEPS = 3


class Outline(NamedTuple):
    """One row for each step."""

    chroma: Floats
    levels: Floats  # of each band, in nepers of power
    onsets: Floats  # shape (steps, _ONSETS_A_STEP)

    @classmethod
    def of(cls, measured: Measurements) -> "Outline":
        steps = min(len(measured.notes), len(measured.bands) // BAND_ROWS) // POOLED_ROWS

        def pooled(rows: Floats, size: int) -> Floats:
            return rows[: steps * size].reshape(steps, size, rows.shape[1]).mean(1)

        power = pooled(measured.bands, _ONSETS_A_STEP)
        onsets = measured.rises[: steps * _ONSETS_A_STEP].reshape(steps, _ONSETS_A_STEP, -1).sum(2)
        return cls(pooled(measured.chroma, POOLED_ROWS), np.log(power + 1e-7 * power.mean() + 1e-30), onsets)

    @classmethod
    def joined(cls, parts: Sequence["Outline"]) -> "Outline":
        return cls(*(np.vstack(column) for column in zip(*parts, strict=True)))

    def steps(self, first: int, end: int) -> "Outline":
        return Outline(*(column[first:end] for column in self))


def join_cues(outline: Outline) -> Floats:
    """One row for the moment before each step. Memory grows with the square of the steps."""
    chroma = _unit(np.sqrt(outline.chroma.reshape(-1, 2, 12)), centred=True).reshape(-1, 24)
    level = np.logaddexp.reduce(outline.levels, axis=1)
    shape = outline.levels - outline.levels.mean(1, keepdims=True)
    loudness = (level - np.percentile(level, 75)).clip(-8, 0.5)
    heard = np.exp(0.5 * loudness)[:, None]  # a fade says little of its song
    beat = _beat_profiles(outline.onsets)
    columns = []
    for reach in (_NEAR, _MIDDLE, _FAR, _FURTHEST):
        columns.append(_likeness(*_sides(chroma * heard, reach)))
        weights = _sides(heard, reach)
        before, after = (
            side / np.maximum(weight, 1e-3)
            for side, weight in zip(_sides(shape * heard, reach), weights, strict=True)
        )
        columns.append(np.log(np.abs(before - after).mean(1) + 0.1))
    columns += [_likeness(*_sides(beat, reach, gap=_BEAT_STEPS // 2)) for reach in (_NEAR, _MIDDLE, _FAR)]
    around = sliding_window_view(np.pad(loudness, (2, 1), "edge"), 4)
    columns += [
        around.min(1),
        *(side[:, 0] for reach in (_SHORT_STEPS, 2 * _NEAR) for side in _sides(loudness[:, None], reach)),
    ]
    columns += [*_repeats_across(chroma), *_repeats_across(np.diff(shape, axis=0, prepend=shape[:1]))[:1]]
    places = np.arange(len(level))
    columns.append(np.log(np.minimum(places + 1, len(level) - places).clip(_MIDDLE, _FURTHEST)))
    return np.column_stack(columns).astype(np.float32)


def _unit(rows: Floats, *, centred: bool = False) -> Floats:
    rows = rows - rows.mean(-1, keepdims=True) if centred else rows
    return rows / (np.linalg.norm(rows, axis=-1, keepdims=True) + 1e-6)


def _likeness(before: Floats, after: Floats) -> Floats:
    return -np.log(1.05 - np.einsum("ij,ij->i", _unit(before), _unit(after)))


def _sides(rows: Floats, reach: int, gap: int = 0) -> tuple[Floats, Floats]:
    """The means of the `reach` rows before each moment, and of those after it, from `gap` rows away."""
    sums, places = np.cumsum(np.pad(rows, ((1, 0), (0, 0))), axis=0, dtype=float), np.arange(len(rows))

    def mean(offset: int) -> Floats:
        first, end = (np.clip(places + step, 0, len(rows)) for step in (offset, offset + reach))
        return (sums[end] - sums[first]) / np.maximum(end - first, 1)[:, None]

    return mean(-gap - reach), mean(gap)


def _beat_profiles(onsets: Floats) -> Floats:
    size = _BEAT_STEPS * _ONSETS_A_STEP
    windows = sliding_window_view(np.pad(onsets.ravel(), size // 2, "reflect"), size)[::_ONSETS_A_STEP][
        : len(onsets)
    ]
    spectrum = np.fft.rfft(windows - windows.mean(1, keepdims=True), 2 * size)
    likeness = np.fft.irfft(np.square(np.abs(spectrum)))[:, _BEAT_LAGS]
    slow = moving_mean(likeness, 15, axis=1, mirrored=True)
    return _unit(likeness - slow)


def _repeats_across(rows: Floats) -> list[Floats]:
    """How well the best and the usual passage come again across each moment; and the best on one side."""
    count = len(rows)
    passages = sliding_window_view(np.pad(rows, ((0, _PASSAGE - 1), (0, 0))), _PASSAGE, axis=0)
    passages = _unit((passages - passages.mean(2, keepdims=True)).reshape(count, -1)).astype(np.float32)
    alike = np.triu(passages @ passages.T, _PASSAGE)
    best, usual, own = np.zeros((3, count))
    for moment in range(_PASSAGE + 1, count - 1):
        first, last, end = max(0, moment - _FURTHEST), moment - _PASSAGE + 1, moment + _FURTHEST
        across = alike[first:last, moment:end]
        each = np.concatenate((across.max(1)[-_FAR:], across.max(0)[:_FAR]))
        best[moment], usual[moment] = across.max(), each.mean()
        own[moment] = min(alike[first:last, first:last].max(), alike[moment:end, moment:end].max())
    return [best, usual, own]
