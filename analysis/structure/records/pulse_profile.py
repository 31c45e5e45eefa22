"""What the beat network is shown: onsets and levels by band, and how the notes change."""

import numpy as np

from analysis.arrays import Floats
from analysis.smoothing import moving_mean
from analysis.structure.measurements import BAND_ROWS, Measurements
from analysis.structure.similarity import novelty, standardise, unit

_REGISTERS = [0, 20, 40]  # the first note of each
_NEARBY_ROWS = 256  # 6 s


def pulse_profile(measured: Measurements) -> Floats:
    """Shape (2 * rows of notes, features): a row for every two of the bands'."""
    bands, count = measured.bands, 2 * len(measured.notes)
    each = np.eye(bands.shape[1], dtype=np.float32)
    paired = (bands[0::2] + bands[1::2]) @ np.add.reduceat(each, np.arange(0, len(each), 2), 1)
    level = np.log(paired + np.float32(1e-2) * paired.mean(0) + np.float32(1e-4 * paired.mean() + 1e-20))
    level -= moving_mean(level, _NEARBY_ROWS // 2)
    rises = np.sqrt(measured.rises).reshape(count, -1)
    return np.hstack(
        [2 * rises - np.float32(0.6), level, np.repeat(_note_changes(measured), 2, 0)], dtype=np.float32
    )


def _note_changes(measured: Measurements) -> Floats:
    registers = [unit(part + np.float32(1e-3)) for part in np.hsplit(measured.chroma, 2)]
    entering = np.maximum(np.diff(measured.notes, axis=0, prepend=measured.notes[:1]), 0)
    columns = np.column_stack(
        [
            *(novelty(shapes, width) for shapes in registers for width in (3, 8, 20)),
            np.add.reduceat(entering, _REGISTERS, 1),
            measured.voice,
        ]
    )
    return np.clip(standardise(columns - moving_mean(columns, _NEARBY_ROWS // BAND_ROWS)), -4, 4)
