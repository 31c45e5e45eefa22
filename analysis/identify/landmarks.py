"""Hashes of pairs of peaks (Wang, ISMIR 2003): two pitches and the time between them."""

from typing import NamedTuple

import numpy as np

from analysis.arrays import Ints, spread

HASH_BITS = 21  # 9 for the first peak's bin, 8 for the step in pitch, 4 for the step in time
_MOST_FRAMES = 16  # half a second, so that both peaks can fall in one pause between words
_MOST_BINS = 127


class Landmarks(NamedTuple):
    hashes: Ints
    frames: Ints  # of each pair's first peak


def pair_peaks(frames: Ints, bins: Ints, *, fan_out: int | None = None, lowest_bin: int = 0) -> Landmarks:
    """Pair each peak with the next `fan_out` in reach, or with all of them. `frames` is sorted."""
    starts = np.searchsorted(frames, frames + 1)
    first, second = spread(starts, np.searchsorted(frames, frames + _MOST_FRAMES + 1) - starts)
    steps = np.abs(bins[second] - bins[first])
    in_reach = (steps <= _MOST_BINS) & (steps > 1)  # a held note pairs with itself in every song
    first, second = first[in_reach], second[in_reach]
    if fan_out is not None:
        nearest = np.arange(len(first)) - np.searchsorted(first, first) < fan_out
        first, second = first[nearest], second[nearest]
    if lowest_bin:  # the bass is alike in all songs, so its hashes cost much and tell little
        high = np.minimum(bins[first], bins[second]) >= lowest_bin
        first, second = first[high], second[high]
    pitch_step = bins[second] - bins[first] + _MOST_BINS
    time_step = frames[second] - frames[first] - 1
    return Landmarks(bins[first] << 12 | pitch_step << 4 | time_step, frames[first])
