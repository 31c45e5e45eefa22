"""The spectral peaks of a whole recording, packed so that a day takes about 11 MB."""

from typing import IO, NamedTuple

import numpy as np
from numpy.typing import NDArray

from analysis.arrays import Floats, Ints
from analysis.identify.fingerprint import Fingerprint, Fingerprinter
from analysis.identify.spectrum import BINS, HOP_S

_REEL_S = 128  # a whole number of frames, and of samples at any rate, so that times cannot drift
_REEL_FRAMES = round(_REEL_S / HOP_S)


class Peaks(NamedTuple):
    frames: Ints  # sorted
    bins: Ints
    strong: NDArray[np.bool_]

    def where(self, kept: NDArray[np.bool_]) -> "Peaks":
        return Peaks(self.frames[kept], self.bins[kept], self.strong[kept])

    def slowed(self, speed: float, pivot: int) -> "Peaks":
        """As they were before being played `speed` times as fast, with frames counted from `pivot`."""
        frames, bins = np.rint((self.frames - pivot) * speed), np.rint(self.bins / speed)
        return Peaks(frames.astype(np.int64), np.minimum(bins.astype(np.int64), BINS - 1), self.strong)


class StoredPeaks:
    """Takes mono blocks at `rate`. Each 128 s is packed as a reel, and unpacked only when it is read."""

    def __init__(self, rate: int, file: IO[bytes]) -> None:
        """`file` is an empty file, which holds the reels."""
        self._rate, self._file = rate, file
        self._edges = [0]  # bytes: where each reel starts, and where the last one ends
        self._start_reel()

    def feed(self, samples: Floats) -> None:
        while len(samples) >= self._room:
            self._fingerprinter.feed(samples[: self._room])
            samples = samples[self._room :]
            self.end_reel()
        self._fingerprinter.feed(samples)
        self._room -= len(samples)

    def end_reel(self) -> None:
        """Call it once after the last samples, so that their peaks can be read."""
        self._file.seek(self._edges[-1])
        self._edges.append(self._edges[-1] + self._file.write(self._fingerprinter.finish().to_bytes()))
        self._start_reel()

    def between(self, start_s: float, end_s: float) -> Peaks:
        first, end = round(start_s / HOP_S), round(end_s / HOP_S)
        parts = [Peaks(np.empty(0, np.int64), np.empty(0, np.int64), np.empty(0, bool))]
        for index in range(max(0, first // _REEL_FRAMES), min(len(self._edges) - 1, end // _REEL_FRAMES + 1)):
            reel, origin = self._reel(index), index * _REEL_FRAMES
            kept = reel.between(first - origin, min(end - origin, _REEL_FRAMES))
            parts.append(Peaks(reel.frames[kept] + origin, reel.bins[kept], reel.strong[kept]))
        return Peaks(*(np.concatenate(column) for column in zip(*parts, strict=True)))

    def fingerprint(self, start_s: float, end_s: float) -> Fingerprint:
        peaks = self.between(start_s, end_s)
        return Fingerprint(end_s - start_s, peaks.frames - round(start_s / HOP_S), peaks.bins, peaks.strong)

    def _reel(self, index: int) -> Fingerprint:
        self._file.seek(self._edges[index])
        return Fingerprint.from_bytes(_REEL_S, self._file.read(self._edges[index + 1] - self._edges[index]))

    def _start_reel(self) -> None:
        self._fingerprinter, self._room = Fingerprinter(self._rate), _REEL_S * self._rate
