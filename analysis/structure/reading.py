"""Has the networks read a song. A long recording is read in overlapping windows, so cost follows length."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from analysis.arrays import Floats
from analysis.structure.cues import measure_cues, with_cues
from analysis.structure.model import Model
from analysis.structure.network import log_probabilities, sigmoid
from analysis.structure.repeats import ROWS_A_FRAME, Repeats

_LONGEST_WHOLE = 1400  # frames, 8.7 minutes
_WINDOW, _WINDOW_HOP = 1000, 700  # frames; even, because the networks step two frames at a time


@dataclass(frozen=True)
class Views:
    """What there is to read, in rows of TABLE_HOP_S."""

    chroma: Floats
    notes: Floats
    bands: Floats | None  # four rows for each of those; a chroma table has none


@dataclass(frozen=True)
class Reading:
    """Each array has a row for each frame."""

    roles: Floats  # log probabilities
    edges: Floats  # logits: a boundary, a chorus starting, a chorus ending
    repeats: NDArray[np.intp]  # shape (frames, LINKS): frames that may repeat this one
    same_group: Floats  # the probability that they do
    level: Floats  # in units of 3 dB; zero for a chroma table
    has_chorus: float  # a logit


def read(views: Views, model: Model) -> Reading:
    count = len(views.chroma) // ROWS_A_FRAME
    if count <= _LONGEST_WHOLE:
        return _read_window(views, model, 0, count)
    firsts = 2 * np.linspace(0, (count - _WINDOW) // 2, 1 - (_WINDOW - count) // _WINDOW_HOP).astype(int)
    ends = [*(firsts[:-1] + _WINDOW), count]
    # Each frame is taken from the window in which it is furthest from an edge.
    joins = [0, *((firsts[1:] + ends[:-1]) // 2), count]
    parts = [
        (_read_window(views, model, first, end), slice(joins[index] - first, joins[index + 1] - first))
        for index, (first, end) in enumerate(zip(firsts, ends, strict=True))
    ]
    names = ("roles", "edges", "repeats", "same_group", "level")
    joined = {name: np.concatenate([getattr(part, name)[kept] for part, kept in parts]) for name in names}
    return Reading(**joined, has_chorus=max(part.has_chorus for part, _ in parts))


def _read_window(views: Views, model: Model, first: int, end: int) -> Reading:
    rows = slice(first * ROWS_A_FRAME, end * ROWS_A_FRAME)
    song = Repeats(views.chroma[rows]).describe(views.notes[rows])
    logits = model.opinion(song)
    level = np.zeros(end - first, np.float32)
    if views.bands is not None:
        cues = measure_cues(views.bands[4 * rows.start : 4 * rows.stop], song, logits)
        logits, level = with_cues(logits, cues, model.cue_weights), cues.level
    repeats = np.repeat(first + song.targets, 2, 0)[: end - first]
    same_group = np.repeat(sigmoid(logits.links) * song.links[..., -1], 2, 0)[: end - first]
    roles = log_probabilities(logits.roles)
    return Reading(roles, logits.edges, repeats, same_group, level, logits.has_chorus)
