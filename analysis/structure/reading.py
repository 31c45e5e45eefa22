"""Has the networks read a song. A long recording is read in overlapping windows, so cost follows length."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from analysis.arrays import Floats
from analysis.structure.cues import measure_cues, with_cues
from analysis.structure.measurements import Measurements
from analysis.structure.model import Model
from analysis.structure.network import Logits, log_odds_of_chorus, log_probabilities, repeats_by_frame
from analysis.structure.records.chorus import corrected, inputs_of
from analysis.structure.repeats import ROWS_A_FRAME, Repeats

_MELODY_NOTES = slice(25, None)  # from F3 up
# Of `_clarity`. Below the first, about half of the cross-validated chart songs truly have no chorus. The cues
# add to it wherever the level varies. The last lies between music and what has no form, such as speech.
_LEAST_IN_TABLE, _LEAST_WITH_CUES, _LEAST_WITH_RECORDS = 0.0, 1.5, -3.0
_LONGEST_WHOLE = 1400  # frames, 8.7 minutes
_WINDOW, _WINDOW_HOP = 1000, 700  # frames; even, because the networks step two frames at a time


@dataclass(frozen=True)
class Views:
    """What there is to read, in rows of TABLE_HOP_S."""

    chroma: Floats
    notes: Floats
    measured: Measurements | None  # a chroma table has none

    @classmethod
    def of(cls, measured: Measurements) -> "Views":
        return cls(measured.chroma, measured.notes[:, _MELODY_NOTES], measured)


@dataclass(frozen=True)
class Reading:
    """Each array has a row for each frame."""

    roles: Floats  # log probabilities
    edges: Floats  # logits: a boundary, a chorus starting, a chorus ending
    repeats: NDArray[np.intp]  # shape (frames, LINKS): frames that may repeat this one
    same_group: Floats  # the probability that they do
    level: Floats  # in units of 3 dB; zero for a chroma table
    evidence: float  # that there is a chorus at all, in logits; below 0.0 there is none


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
    return Reading(**joined, evidence=max(part.evidence for part, _ in parts))


def _read_window(views: Views, model: Model, first: int, end: int) -> Reading:
    rows = slice(first * ROWS_A_FRAME, end * ROWS_A_FRAME)
    song = Repeats(views.chroma[rows]).describe(views.notes[rows])
    logits = model.charts(song)
    level = np.zeros(end - first, np.float32)
    evidence = _clarity(logits) - _LEAST_IN_TABLE
    if views.measured is not None:
        measured = views.measured.rows(rows.start, rows.stop)
        cues = measure_cues(measured.bands, song, logits)
        logits, level = with_cues(logits, cues, model.cue_weights), cues.level
        by_charts = _clarity(logits)
        evidence = by_charts - _LEAST_WITH_CUES
        if model.records:
            logits = corrected(logits, inputs_of(measured, song, logits, cues), model.records, by_charts)
            # Every record that they learned from has a chorus, so they are not trusted alone to deny one.
            evidence = (by_charts + 2 * _clarity(logits)) / 3 - _LEAST_WITH_RECORDS
    repeats, same_group = repeats_by_frame(song, logits)
    roles = log_probabilities(logits.roles)
    return Reading(roles, logits.edges, first + repeats, same_group, level, evidence)


def _clarity(logits: Logits) -> float:
    """Sums three logits: that the song has a chorus, and those of its surest frames and clearest start."""
    return logits.has_chorus + float(
        np.percentile(log_odds_of_chorus(logits.roles), 95) + logits.edges[:, 1].max()
    )
