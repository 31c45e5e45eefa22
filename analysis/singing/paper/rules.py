"""The paper's section III: the first bar, from sums of note lengths. Lengths are hundredths of a second."""

from collections.abc import Iterable, Sequence
from itertools import accumulate, combinations
from typing import NamedTuple

TOLERANCE = 10  # both the error allowed in a multiple and the longest sound that is not meant as a note
_COMBINATIONS = 4
_MOST_COMBINATIONS = 16  # the paper sets no limit on rule 2.2; this is a bar of sixteenths
_SHIFTS = 4
_NOTE_TYPES = (0.25, 0.5, 0.75, 1.0, 1.5, 2.0, 3.0, 4.0)  # in quarter notes


class Bar(NamedTuple):
    length: int
    notes: int  # how many it holds
    rule: str


def join_slips(lengths: Iterable[int]) -> list[int]:
    """Add each length of 0.1 s or less to the note before it; at the very start, to the one after."""
    joined: list[int] = []
    for length in lengths:
        if joined and min(length, joined[-1]) <= TOLERANCE:
            joined[-1] += length
        else:
            joined.append(length)
    return joined


def find_bar(lengths: Sequence[int]) -> Bar | None:
    """Apply rules 1, 2.1, 2.2 and 3 in turn. lengths: after `join_slips`."""
    sums = list(accumulate(lengths[:_MOST_COMBINATIONS]))
    relations = multiples(sums[:_COMBINATIONS])
    if (last := _end_of_stepping_stones(relations)) is not None:
        return Bar(sums[last], last + 1, "1")
    if len(relations) == 1:
        last = relations[0][1]
        return Bar(sums[last], last + 1, "2.1")
    if relations:
        for count in range(_COMBINATIONS + 1, len(sums) + 1):
            if (last := _end_of_stepping_stones(multiples(sums[:count]))) is not None:
                return Bar(sums[last], last + 1, "2.2")
    for start in range(_SHIFTS, 0, -1):
        if multiples(list(accumulate(lengths[start : start + _COMBINATIONS]))):
            return Bar(sums[start - 1], start, "3")
    return None


def multiples(sums: Sequence[int]) -> list[tuple[int, int]]:
    """Return each (i, j) for which sums[j] is sums[i] times a whole number from 2, within the tolerance."""
    return [
        (i, j)
        for (i, short), (j, long) in combinations(enumerate(sums), 2)
        if abs(long - max(2, round(long / short)) * short) <= TOLERANCE
    ]


def _end_of_stepping_stones(relations: Sequence[tuple[int, int]]) -> int | None:
    """Return the last k for which (i, j), (j, k) and (i, k) are all multiples."""
    ends = (k for i, j in relations for stone, k in relations if stone == j and (i, k) in relations)
    return max(ends, default=None)


def count_beats(lengths: Sequence[int]) -> int:
    """Return 4 if a bar's notes, each as its nearest note type, fill four beats exactly; otherwise 3."""
    quarter = sum(lengths) / 4
    filled = sum(min(_NOTE_TYPES, key=lambda kind: abs(kind * quarter - length)) for length in lengths)
    return 4 if filled == 4 else 3
