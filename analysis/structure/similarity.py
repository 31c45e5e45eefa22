"""How alike every two stretches of a song are. A repeat is a bright diagonal stripe."""

import numpy as np
from numpy.typing import NDArray

from analysis.arrays import Floats

_KEY_CHANGES = (1, 2, 3)  # semitones, up or down
_KEY_CHANGE_COST = 0.1  # of cosine: a stripe in another key must be this much clearer to count
_DRIFT_COST = 0.15  # in standard deviations, for a stripe that steps sideways as the tempo drifts


def unit(rows: Floats) -> Floats:
    return rows / (np.sqrt(np.einsum("ij,ij->i", rows, rows))[:, None] + np.float32(1e-6))


def standardise(values: Floats) -> Floats:
    return (values - values.mean(0)) / (values.std(0) + np.float32(1e-6))


def paired(halves: Floats, late: int = 0) -> Floats:
    """Join each two half frames into one unit row; with `late`, start half a frame later."""
    rows = np.concatenate((halves[late:], halves[len(halves) - late :]))
    return unit(rows.reshape(len(halves) // 2, -1))


def _doubled(stripes: Floats, length: int) -> Floats:
    """From sums along `length` frames of each diagonal, make sums along twice as many."""
    return _joined(stripes, stripes, length)


def _joined(stripes: Floats, following: Floats, length: int) -> Floats:
    """Add to each cell the one of `following` that is `length` further along its diagonal, if any."""
    longer, step = np.empty_like(stripes), length * (len(stripes) + 1)
    # In one run through memory, which is twice as quick as by rows. What wraps round is then put right.
    np.add(stripes.ravel()[:-step], following.ravel()[step:], out=longer.ravel()[:-step])
    longer[-length:], longer[:, -length:] = stripes[-length:], stripes[:, -length:]
    return longer


def _support(matrix: Floats) -> Floats:
    """The sum of the 16 frames around each cell, along its diagonal."""
    sums = np.zeros((len(matrix) + 8,) * 2, np.float32)
    sums[8:, 8:] = matrix
    for length in (1, 2, 4, 8):
        sums = _doubled(sums, length)
    return sums[:-8, :-8]


def best_aligned(halves: Floats, in_key: dict[int, Floats]) -> tuple[Floats, NDArray[np.bool_]]:
    """Return the (n, n) cosine matrix, each stripe at its best half-frame offset and in its best key.

    halves: shape (2n, d). in_key: the same rows, moved up by that many semitones.
    The second result marks the cells that match in another key.
    """
    rows = paired(halves)
    best = rows @ rows.T
    best_support = _support(best)
    key_changed = np.zeros(best.shape, bool)

    def offer(matrix: Floats, support: Floats) -> NDArray[np.bool_]:
        """Spoils `matrix`. These sums take a third of the time of a masked copy."""
        better = support > best_support
        matrix -= best
        matrix *= better
        np.add(best, matrix, out=best)
        np.maximum(best_support, support, out=best_support)
        return better

    late = rows @ paired(halves, 1).T
    offer(late, _support(late))
    for moved in in_key.values():
        matrix = rows @ paired(moved).T
        key_changed |= offer(matrix, _support(matrix) - np.float32(16 * _KEY_CHANGE_COST))
    # What is early, or a key down, is the same seen from the other end.
    mirrored = offer(best.T.copy(), best_support.T.copy())
    return best, np.where(mirrored, key_changed.T, key_changed)


def key_changes(chroma: Floats) -> dict[int, Floats]:
    """chroma: shape (n, 12 * registers)."""
    registers = chroma.reshape(len(chroma), -1, 12)
    return {step: np.roll(registers, step, 2).reshape(chroma.shape) for step in _KEY_CHANGES}


class Stripes:
    """Means along the diagonals of a matrix, over 4 to 64 frames, in standard deviations of its cells."""

    LENGTHS = (4, 8, 16, 32, 64)
    _MARGIN = 64

    def __init__(self, matrix: Floats) -> None:
        self.size = len(matrix)
        sample = matrix[::3, ::2]
        sums = np.pad((matrix - sample.mean()) / (sample.std() + np.float32(1e-3)), (self._MARGIN, 0))
        self._means: dict[int, Floats] = {}
        means: Floats = _doubled(_doubled(sums, 1), 2) / 4
        for length in self.LENGTHS:
            self._means[length] = means
            if length < self.LENGTHS[-1]:
                means = self._extend(means, length)

    def ahead(self, length: int) -> Floats:
        """Cell (i, j) compares the frames from i on with those from j on."""
        return self._from(0, length)

    def behind(self, length: int) -> Floats:
        return self._from(-length, length)

    def around(self, length: int) -> Floats:
        return self._from(-length // 2, length)

    def _from(self, offset: int, length: int) -> Floats:
        cells = slice(self._MARGIN + offset, self._MARGIN + offset + self.size)
        return self._means[length][cells, cells]

    @staticmethod
    def _extend(means: Floats, length: int) -> Floats:
        following = means
        if length >= 16:
            following = means.copy()
            sideways = np.maximum(means[:, :-2], means[:, 2:]) - np.float32(_DRIFT_COST)
            np.maximum(following[:, 1:-1], sideways, out=following[:, 1:-1])
        longer = _joined(means, following, length)
        longer *= 0.5
        return longer


def novelty(rows: Floats, width: int) -> Floats:
    """How far the mean of the `width` rows from each frame on lies from the mean of those before it."""
    taper = np.hanning(2 * width + 2)[1:-1].astype(np.float32)
    kernel = taper * np.repeat(np.array([-1, 1], np.float32), width) / taper[:width].sum()
    padded = np.pad(rows, ((width, width - 1), (0, 0)), mode="symmetric")
    change = np.lib.stride_tricks.sliding_window_view(padded, 2 * width, 0) @ kernel
    return np.asarray(np.sqrt(np.einsum("ij,ij->i", change, change)))
