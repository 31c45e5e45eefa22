"""Array types and the helpers that every analyser shares."""

from typing import Any

import numpy as np
import soxr
from numpy.typing import NDArray

Floats = NDArray[np.floating[Any]]  # single precision in practice, but numpy's stubs lose track of that
Ints = NDArray[np.int64]


class Framer:
    """Cuts a stream of sample blocks into frames; frame k starts at sample k * hop - lead."""

    def __init__(self, size: int, hop: int, *, lead: int = 0) -> None:
        self._size = size
        self._hop = hop
        self._lead = lead
        self._rest = np.zeros(lead, np.float32)

    def feed(self, samples: Floats) -> Floats:
        """Return the frames that are now complete, as a read-only view of shape (n, size)."""
        pending = np.concatenate((self._rest, samples))
        count = max(0, (len(pending) - self._size) // self._hop + 1)
        self._rest = pending[count * self._hop :]
        if not count:
            return np.empty((0, self._size), np.float32)
        step = pending.itemsize
        # Not sliding_window_view, whose checks cost more than framing a block does.
        frames = np.ndarray((count, self._size), pending.dtype, pending, 0, (self._hop * step, step))
        frames.flags.writeable = False
        return frames

    def flush(self) -> Floats:
        """Return the last frames, padded with silence: in all, one frame for each hop that was begun."""
        count = -(-max(0, len(self._rest) - self._lead) // self._hop)
        if not count:
            return np.empty((0, self._size), np.float32)
        return self.feed(np.zeros((count - 1) * self._hop + self._size - len(self._rest), np.float32))


class Resampler:
    """Changes the rate of a stream of mono blocks without shifting it in time."""

    def __init__(self, from_hz: float, to_hz: float) -> None:
        self._unchanged = from_hz == to_hz
        self._stream = soxr.ResampleStream(from_hz, to_hz, 1, dtype="float32", quality="MQ")

    def feed(self, samples: Floats) -> Floats:
        return samples if self._unchanged else np.asarray(self._stream.resample_chunk(samples))

    def flush(self) -> Floats:
        return np.asarray(self._stream.resample_chunk(np.empty(0, np.float32), last=True))


def runs_of(flags: NDArray[np.bool_]) -> list[tuple[int, int]]:
    """The first index of each stretch of True, and the index after it."""
    edges = np.flatnonzero(np.diff(flags, prepend=False, append=False)).tolist()
    return list(zip(edges[::2], edges[1::2], strict=True))


def spread(starts: Ints, counts: Ints) -> tuple[Ints, Ints]:
    """Return (i, j) for every j in range(starts[i], starts[i] + counts[i])."""
    owners = np.repeat(np.arange(len(counts)), counts)
    return owners, np.arange(len(owners)) + np.repeat(starts - np.cumsum(counts) + counts, counts)


def distinct(values: Ints) -> Ints:
    """As np.unique, whose hashing is many times slower than a sort."""
    ordered = np.sort(values)
    return ordered[np.diff(ordered, prepend=ordered[:1] - 1) != 0]
