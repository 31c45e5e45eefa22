"""How likely the best reading of a tune is, and which different ones come next."""

import numpy as np
from numpy.typing import NDArray

from analysis.arrays import Floats
from analysis.singing.rhythm_model import STYLES
from analysis.singing.rhythm_search import Reading

_WEIGHED = 40  # readings
_MOST_OTHERS = 3
_SAME_LINE_S = 0.15
_ALIKE = 0.8  # of the bar lines of the reading that has fewer


def bar_lines(reading: Reading, starts: Floats) -> Floats:
    """The time of every bar line from the first note to the last."""
    bar, counted = STYLES[reading.style].bar, reading.counted
    lines = np.arange(-(-reading.ticks[0] // bar) * bar, reading.ticks[-1] + 1, bar)
    return np.interp(lines, reading.ticks[counted], starts[counted])


def weigh_rivals(
    readings: list[Reading], scores: Floats, starts: Floats
) -> tuple[float, tuple[tuple[str, float], ...]]:
    """The chance of the best's bar lines, at any level; and a metre and a downbeat for each next best."""
    chances = np.exp(scores - np.logaddexp.reduce(scores))
    kinds: list[Floats] = []  # the bar lines of each different reading, best first
    agreed, others = 0.0, []
    for index in np.argsort(-scores)[:_WEIGHED]:
        reading, lines = readings[index], bar_lines(readings[index], starts)
        if not kinds or _alike(lines, kinds[0]):
            agreed += float(chances[index])
            kinds = kinds or [lines]
        elif not any(_alike(lines, each) for each in kinds):
            style, counted = STYLES[reading.style], reading.counted
            downbeats = starts[counted[reading.ticks[counted] % style.bar == 0]]
            if len(telling := downbeats[~_among(downbeats, kinds[0])]):
                kinds.append(lines)
                others.append((style.metre, float(telling[0])))
    return agreed, tuple(dict.fromkeys(others))[:_MOST_OTHERS]


def _among(times: Floats, lines: Floats) -> NDArray[np.bool_]:
    return np.searchsorted(lines, times + _SAME_LINE_S) > np.searchsorted(lines, times - _SAME_LINE_S)


def _alike(one: Floats, other: Floats) -> bool:
    fewer, more = sorted((one, other), key=len)
    return bool(_among(fewer, more).sum() >= _ALIKE * len(fewer))
