"""Writes counted notes down: one start and end each, with every quarter in sixteenths or in triplets."""

import numpy as np

from analysis.arrays import Floats
from analysis.singing.rhythm_model import EIGHTH, QUARTER, SIXTEENTHS, TRIPLETS, Ticks

_SHORTEST_REST = 4.5  # ticks; a shorter gap is a consonant or a breath
_LEGATO = 0.7  # a note held for this share of the way to the next is written up to it


def written_ticks(starts: Floats, ends: Floats, firmness: Floats) -> tuple[Ticks, Ticks]:
    """Snap starts and ends, in fractional ticks, to the grid; starts rise strictly and notes do not overlap.

    Where notes crowd onto one place, those of least `firmness` give way.
    """
    room = len(starts) // len(TRIPLETS) + 2  # quarters, should every note be pushed one way
    exact = starts[starts == np.rint(starts)].astype(np.int64)
    thirds = set(exact[np.isin(exact % QUARTER, TRIPLETS[1:])] // QUARTER)
    thirds -= set(exact[np.isin(exact % QUARTER, SIXTEENTHS[1:])] // QUARTER)
    quarters = range(int(starts.min() // QUARTER) - room, int(ends.max() // QUARTER) + room)
    grid = np.array(
        [q * QUARTER + tick for q in quarters for tick in (TRIPLETS if q in thirds else SIXTEENTHS)]
    )

    places = np.arange(len(grid))
    first = _strictly_rising(np.interp(starts, grid, places), firmness)
    # Releases are far less exact than onsets, so a note longer than an eighth ends on an eighth.
    rounded = np.where(ends - starts > EIGHTH, np.ceil(ends / EIGHTH - 0.35) * EIGHTH, ends)
    last = np.maximum(np.rint(np.interp(rounded, grid, places)).astype(np.int64), first + 1)
    gaps = starts[1:] - ends[:-1]
    legato = gaps < np.clip((1 - _LEGATO) * np.diff(starts), _SHORTEST_REST, 0.8 * QUARTER)
    last[:-1] = np.where(legato, first[1:], np.minimum(last[:-1], first[1:]))
    return grid[first], grid[last]


def _strictly_rising(wanted: Floats, weights: Floats) -> Ticks:
    """The rising whole numbers nearest to `wanted`, by pooling adjacent violators."""
    order = np.arange(len(wanted))
    pools: list[tuple[float, float, int]] = []  # mean, weight, size
    for mean, weight in zip((wanted - order).tolist(), weights.tolist(), strict=True):
        size = 1
        while pools and pools[-1][0] > mean:
            other_mean, other_weight, other_size = pools.pop()
            mean = (mean * weight + other_mean * other_weight) / (weight + other_weight)
            weight, size = weight + other_weight, size + other_size
        pools.append((mean, weight, size))
    return np.repeat([round(mean) for mean, _, _ in pools], [size for _, _, size in pools]) + order
