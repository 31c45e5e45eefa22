"""Groups beats into bars of three to seven, allowing for odd bars and changes of metre."""

from collections.abc import Sequence
from itertools import repeat

import numpy as np
from numpy.typing import NDArray

from analysis.arrays import Floats
from analysis.smoothing import moving_mean
from analysis.structure.similarity import standardise, unit
from analysis.structure.spectra import BAND_HZ
from analysis.viterbi import best_path

# For each metre, how much each beat is expected to stand out, and the price for each beat of its rarity.
_ACCENTS = {
    (1.0, -0.5, 0.0, -0.5): 0.0,
    (1.0, -0.5, -0.5): 0.02,
    (1.2, -0.35, -0.35, 0.2, -0.35, -0.35): 0.02,
    (1.2, -0.3, -0.3, -0.3, -0.3): 0.05,
    (1.5, -0.25, -0.25, -0.25, -0.25, -0.25, -0.25): 0.06,
}
_ODD_BAR_COST = 5.0
_METRE_CHANGE_COST = 12.0
_BASS_HZ = 130
FEWEST_BEATS = 8


def find_downbeats(beats: NDArray[np.intp], rises: Floats, chroma: Floats, cuts: Floats) -> NDArray[np.intp]:
    """Return those of `beats` that begin a bar.

    beats: rows of `rises`. chroma: one row for every four of those. cuts: for each beat, from 0 to 1, the
    evidence that a section begins there.
    """
    if len(beats) < FEWEST_BEATS:
        return beats[:0]
    accent = accents(beats, rises, chroma) + 2 * cuts
    expected = np.concatenate(list(_ACCENTS))
    price = np.concatenate([np.full(len(metre), cost) for metre, cost in _ACCENTS.items()])
    scores = accent[:, None] * expected - expected**2 / 2 - price
    return beats[begins_bar(scores, list(map(len, _ACCENTS)), _ODD_BAR_COST, _METRE_CHANGE_COST)]


def begins_bar(
    scores: Floats, metres: Sequence[int], odd_cost: float, change_cost: float
) -> NDArray[np.bool_]:
    """scores: for each beat, how well it suits each place in a bar of each of the metres in turn."""
    firsts = np.cumsum([0, *metres[:-1]])
    moves = np.full((sum(metres), sum(metres)), -np.inf)
    moves[firsts] = -change_cost
    for first, metre in zip(firsts, metres, strict=True):
        states = first + np.arange(metre)
        moves[first, states[1:]] = -odd_cost
        moves[np.roll(states, -1), states] = 0
    return np.isin(best_path(scores, repeat(moves)), firsts)


def accents(beats: NDArray[np.intp], rises: Floats, chroma: Floats) -> Floats:
    """Chords change and the bass strikes on a downbeat; the snare, in the middle bands, falls between."""
    starts = np.minimum((beats + 2) // 4, len(chroma) - 1)
    by_beat = np.hstack([unit(part) for part in np.hsplit(np.add.reduceat(chroma, starts), 2)])
    padded = np.pad(by_beat, ((2, 1), (0, 0)), mode="edge")
    sudden = np.linalg.norm(by_beat - padded[1:-2], axis=1)
    lasting = np.linalg.norm(by_beat + padded[3:] - padded[1:-2] - padded[:-3], axis=1)
    struck = rises[np.clip(beats[:, None] + np.arange(-1, 3), 0, len(rises) - 1)].sum(1)
    bass, rest = struck[:, BAND_HZ < _BASS_HZ].mean(1), struck[:, BAND_HZ > 2 * _BASS_HZ].mean(1)
    cues = np.column_stack((sudden, lasting, bass, rest))
    accent = standardise(cues - moving_mean(cues, 12)) @ np.array([0.6, 1.0, 0.4, -0.2], np.float32)
    return np.clip(standardise(accent), -2.5, 2.5)
