"""How each frame sounds, relative to the rest of its song: how loud, how busy, how high and how held."""

import numpy as np

from analysis.arrays import Floats
from analysis.smoothing import moving_mean
from analysis.structure.measurements import BAND_ROWS, Measurements
from analysis.structure.repeats import ROWS_A_FRAME
from analysis.structure.similarity import novelty, unit

_BAND_GROUPS = [0, 2, 5, 8, 12, 16, 20, 24]  # the first band of each
_OCTAVES = [0, 12, 24, 36, 48, 60]  # the first note of each
_TUNE_NOTES = slice(22, 53)  # D3 to G#5
_TUNE_PARTIALS = {0: 1.0, 12: 0.8, 19: 0.6}  # semitones above: weight


def sound_profile(measured: Measurements) -> Floats:
    """Shape (frames, features)."""
    count = len(measured.notes) // ROWS_A_FRAME

    def by_frame(rows: Floats, each: int = ROWS_A_FRAME) -> Floats:
        return rows[: count * each].reshape(count, each, -1)

    groups = np.add.reduceat(np.eye(measured.bands.shape[1], dtype=np.float32), _BAND_GROUPS, 1)
    power = measured.bands @ groups + np.float32(1e-5 * measured.bands.mean() + 1e-20)
    decibels = by_frame(10 * np.log10(power), BAND_ROWS * ROWS_A_FRAME)
    level = decibels.mean(1)
    loudness = np.clip(level - np.percentile(level, 70, 0), -15, 6) / 5
    busy = by_frame(measured.rises @ groups, BAND_ROWS * ROWS_A_FRAME).mean(1)
    voice = by_frame(measured.voice)
    shapes = unit(measured.notes[:, _TUNE_NOTES.start :])
    held = [np.einsum("ij,ij->i", shapes, np.roll(shapes, rows, 0)) for rows in (2, 5)]
    relative = [
        busy,
        decibels.min(1) - level,  # how far it falls between beats
        voice.mean(1),
        voice.std(1),
        by_frame(
            np.column_stack([np.add.reduceat(measured.notes, _OCTAVES, 1), *held, *_tune(measured.notes)])
        ).mean(1),
        *(np.sqrt(novelty(loudness, width))[:, None] for width in (3, 10, 24)),
    ]
    joined = np.hstack(relative)
    scaled = np.clip((joined - np.median(joined, 0)) / (joined.std(0) + 1e-3), -3, 3)
    return np.hstack([loudness, scaled], dtype=np.float32)


def _tune(notes: Floats) -> list[Floats]:
    """For each row, the height of the plainest moving note and how plain it is. A chorus is sung higher."""
    moving = np.maximum(notes - 0.6 * moving_mean(notes, 43), 0)
    first, end = _TUNE_NOTES.start, _TUNE_NOTES.stop
    salience = np.sum([weight * moving[:, first + up : end + up] for up, weight in _TUNE_PARTIALS.items()], 0)
    shares = np.square(np.square(salience)) + np.float32(1e-3)
    return [shares @ np.arange(end - first, dtype=np.float32) / shares.sum(1), salience.max(1)]
