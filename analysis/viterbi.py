"""The best path through states that change from step to step."""

from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

from analysis.arrays import Floats


def best_path(scores: Floats, moves: Iterable[Floats]) -> NDArray[np.intp]:
    """The state at each step. scores: shape (steps, states). moves: for each step after the first, the gain
    of each change, shape (to, from).

    Not librosa.sequence.viterbi, which takes one table of moves for all steps and must first be compiled.
    """
    came_from = np.zeros(scores.shape, np.min_scalar_type(scores.shape[1]))
    states, best = np.arange(scores.shape[1]), scores[0]
    for step, move in zip(range(1, len(scores)), moves, strict=False):
        options = move + best
        came_from[step] = chosen = options.argmax(1)
        best = options[states, chosen] + scores[step]
    path = [best.argmax()]
    for step in range(len(scores) - 1, 0, -1):
        path.append(came_from[step, path[-1]])
    return np.array(path[::-1], np.intp)
