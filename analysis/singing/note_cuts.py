"""Cuts a pitch track into notes, weighing steps in pitch against the evidence that a note begins."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from analysis.arrays import Floats
from analysis.singing.pitch import HOP_S, PitchTrack
from analysis.singing.types import Note

SHORTEST = 7  # frames
_GRID = 0.25  # semitones between the pitches that a note is tried at
_SLACK, _FAR = 0.3, 1.5  # semitones off the note's pitch: free, and as bad as it gets
_PITCH_WEIGHT = 0.5  # log odds for a frame a semitone off
_CUT_COST = 3.0


def cut_notes(track: PitchTrack, onset_odds: Floats) -> Iterator[Note]:
    """onset_odds: for each frame, the log odds that a note begins there."""
    for first, last in runs(np.isfinite(track.midi)):
        if last - first < SHORTEST:
            continue
        midi, level_db = track.midi[first:last], track.level_db[first:last]
        weight = 10 ** (level_db / 40)
        for start, end in pairwise(_cuts(midi, onset_odds[first:last])):
            pitch = _held_pitch(midi[start:end], weight[start:end])
            yield Note((first + start) * HOP_S, (first + end) * HOP_S, pitch)


def runs(mask: np.ndarray) -> list[tuple[int, int]]:
    """The first index of each stretch of True, and the index after it."""
    edges = np.flatnonzero(np.diff(mask, prepend=False, append=False)).tolist()
    return list(zip(edges[::2], edges[1::2], strict=True))


def _cuts(midi: Floats, onset_odds: Floats) -> list[int]:
    grid = np.arange(midi.min(), midi.max() + _GRID, _GRID)
    count = len(midi)
    misfit = np.zeros((count + 1, len(grid)))
    np.cumsum(_PITCH_WEIGHT * (np.abs(midi[:, None] - grid) - _SLACK).clip(0, _FAR), 0, out=misfit[1:])
    best, came_from = np.full(count + 1, np.inf), np.zeros(count + 1, int)
    opened, opened_at = np.zeros(len(grid)), np.zeros(len(grid), int)
    for end in range(SHORTEST, count + 1):
        start = end - SHORTEST
        fresh = best[start] + _CUT_COST - onset_odds[start] - misfit[start]
        opened_at[fresh < opened] = start
        np.minimum(opened, fresh, out=opened)
        totals = opened + misfit[end]
        choice = totals.argmin()
        best[end], came_from[end] = totals[choice], opened_at[choice]
    cuts = [count]
    while cuts[-1]:
        cuts.append(int(came_from[cuts[-1]]))
    return cuts[::-1]


def _held_pitch(midi: Floats, weight: Floats) -> float:
    """The weighted median, in which a scoop or a fall counts for little."""
    order = np.argsort(midi)
    running = np.cumsum(weight[order])
    return float(midi[order[np.searchsorted(running, running[-1] / 2)]])
