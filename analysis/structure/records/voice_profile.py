"""What tells a singer from an instrument: notes that slide and waver, and vowels that move the middle bands.

Nothing here is relative to the rest of the song, since a piece may have no singing at all.
"""

import numpy as np

from analysis.arrays import Floats
from analysis.smoothing import moving_mean
from analysis.structure.measurements import BAND_ROWS, Measurements

_REGISTERS = ((24, 40), (40, 56), (54, 70))  # notes: from 165 Hz, 415 Hz and 930 Hz
_STEPS = (
    (0, 0),
    (0, 1),
    (0, 2),
    (1, 0),
    (1, 1),
    (2, 0),
    (2, 1),
    (2, 2),
    (4, 0),
)  # rows later, semitones away
_VOWEL_BANDS = ((8, 13), (13, 18), (18, 23), (22, 27))
_STEADY_ROWS = 15


def voice_profile(measured: Measurements) -> Floats:
    """Shape (rows, features)."""
    notes = np.ascontiguousarray(measured.notes.T)
    passing = np.ascontiguousarray(
        np.maximum(measured.notes - moving_mean(measured.notes, _STEADY_ROWS), 0).T
    )
    columns = []
    for rows, semitones in _STEPS:
        later = np.roll(passing, -rows, 1)
        for low, high in _REGISTERS:
            moved = later[low + semitones : high + semitones] + later[low - semitones : high - semitones]
            columns.append(np.einsum("ij,ij->j", passing[low:high], moved) / 4)
    low, high = _REGISTERS[0][0], _REGISTERS[1][1] - 3
    for partial in (12, 19):
        for view in (notes / 2, passing):
            columns.append(np.einsum("ij,ij->j", view[low:high], view[low + partial : high + partial]) / 2)
    columns += [notes[low:high].mean(0) for low, high in _REGISTERS]
    return np.hstack([2 * np.sqrt(np.column_stack(columns)) - 1, _vowels(measured.bands)], dtype=np.float32)


def _vowels(bands: Floats) -> Floats:
    """How each range of bands changes its shape, apart from growing louder or softer as a whole."""
    power = bands.reshape(-1, BAND_ROWS, bands.shape[1]).mean(1)
    level = np.log(power + np.float32(1e-3) * power.mean(0) + np.float32(1e-20))
    columns = []
    for change in (level - np.roll(level, 1, 0), level - moving_mean(level, _STEADY_ROWS)):
        for low, high in _VOWEL_BANDS:
            columns += [change[:, low:high].std(1), change[:, low:high].mean(1) / 2]
    return np.clip(3 * np.column_stack(columns), -4, 4)
