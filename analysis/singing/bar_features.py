"""A counted tune as the bar network sees it: one row for each sixteenth, with no bar lines."""

from itertools import accumulate

import numpy as np

from analysis.arrays import Floats, Ints
from analysis.singing.rhythm_model import QUARTER, Ticks

STEP = QUARTER // 4  # ticks in a row
MARGIN = 8  # rows of silence before the first note and after the last
BAR_ROWS = {"2/4": 8, "3/4": 12, "4/4": 16, "6/8": 12}
# The network has one output for each place in the bar of each metre, and these are the bar lines'.
FIRST_OUTPUT = dict(zip(BAR_ROWS, accumulate(BAR_ROWS.values(), initial=0), strict=False))
OUTPUTS = sum(BAR_ROWS.values())
_LAGS = (8, 12, 16, 24, 32, 48, 64)  # rows; a rhythm that comes again so much later shows the bar's length
_USUAL_STEP_S = 0.15
# How much each degree of a major scale is sung, roughly. A minor tune is seen through its relative major.
_DEGREES = np.array([1.0, -1.0, 0.8, -1.0, 1.0, 0.4, -0.8, 0.9, -0.7, 0.9, -0.8, 0.4])
_KEYS = np.array([np.roll(_DEGREES, tonic) for tonic in range(12)])


def pitch_classes(pitches: Floats) -> Ints:
    """From 0 to 11, in the singer's own tuning."""
    tuning = np.angle(np.exp(2j * np.pi * pitches).sum()) / (2 * np.pi)
    return np.rint(pitches - tuning).astype(np.int64) % 12


def rows_of(ticks: Ticks) -> Ints:
    """The row of each note. Row `MARGIN` is the first note's, and a triplet goes to the nearest."""
    nearest = (ticks + STEP // 2) // STEP
    return nearest - nearest[0] + MARGIN


def bar_features(ticks: Ticks, notes: Floats) -> Floats:
    """`ticks` rise strictly, and `notes` holds each one's start and end (seconds) and pitch (MIDI)."""
    starts, ends, pitches = notes.T
    rows = rows_of(ticks)
    step_s = max(starts[-1] - starts[0], 0.01) / max(rows[-1] - rows[0], 1)
    sung = np.maximum(ends - starts, 0.02) / step_s
    lengths = np.maximum(np.diff(rows, append=rows[-1] + max(2, min(16, round(sung[-1])))), 1)
    count = rows[-1] + lengths[-1] + MARGIN
    classes = pitch_classes(pitches)
    degrees = (classes - np.argmax(_KEYS @ np.bincount(classes, np.minimum(lengths, 6), 12))) % 12
    rises = np.diff(pitches, prepend=pitches[0])

    of_onset = np.zeros((count, 7), np.float32)
    of_onset[rows] = np.column_stack(
        (
            np.ones(len(rows)),
            np.log(lengths / np.median(lengths)).clip(-2, 2),
            np.abs(rises) < 0.7,
            np.tanh(rises / 2),
            np.tanh(np.abs(rises) / 5),
            ticks % STEP != 0,
            lengths - sung > 0.25 / step_s,  # a breath follows
        )
    )
    every = np.arange(count)
    note = np.maximum(np.searchsorted(rows, every, "right") - 1, 0)
    is_inside = (every >= rows[0]) & (every < count - MARGIN)
    is_held = is_inside & (every - rows[note] < np.maximum(sung[note], 2))
    heights = (pitches - np.median(pitches)).clip(-12, 12) / 6
    of_note = np.column_stack((np.eye(12)[degrees], heights))[note] * (is_inside * (1 + is_held) / 2)[:, None]
    whole = (is_inside, is_held, np.full(count, np.log(step_s / _USUAL_STEP_S)))
    return np.column_stack((of_onset, of_note, *whole, *_echoes(of_onset))).astype(np.float32)


def _echoes(of_onset: Floats) -> list[Floats]:
    """For each lag, earlier and later: up to 1 where a note comes again alike, and less where none is."""
    onset, shape = of_onset[:, 0], of_onset[:, [1, 3]]
    columns = []
    for lag in _LAGS:
        earlier, later = np.zeros((2, len(onset)), np.float32)
        alike = np.exp(-2 * np.abs(shape[lag:] - shape[:-lag]).sum(axis=1))
        earlier[lag:] = later[:-lag] = onset[lag:] * onset[:-lag] * alike - 0.5 * (
            onset[lag:] != onset[:-lag]
        )
        columns += [earlier, later]
    return columns


def output_for(first_tick: int, metre: str) -> int:
    """The output that is right in row 0, if the first note is so many ticks after a bar line."""
    return FIRST_OUTPUT[metre] + int((first_tick + STEP // 2) // STEP - MARGIN) % BAR_ROWS[metre]


def outputs_along(count: int) -> Ints:
    """Shape (count, OUTPUTS). Column k has the output that is right in each row, if k is in row 0."""
    rows = np.arange(count)[:, None]
    return np.hstack([FIRST_OUTPUT[metre] + (rows + np.arange(bar)) % bar for metre, bar in BAR_ROWS.items()])
