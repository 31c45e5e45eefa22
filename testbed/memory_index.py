"""A fingerprint index in memory, so that the matcher is tested apart from SQLite."""

from bisect import bisect_right
from collections.abc import Iterator

import numpy as np

from analysis.arrays import Ints, spread
from analysis.identify.fingerprint import Fingerprint, Fingerprinter
from analysis.identify.index import GAP_FRAMES


class MemoryIndex:
    def __init__(self) -> None:
        self._fingerprints: dict[str, Fingerprint] = {}
        self._places: list[tuple[str, int]] = []
        self.frame_count = 0
        self._hashes: Ints = np.empty(0, np.int64)
        self._positions: Ints = np.empty(0, np.int64)

    def add(self, sound: str, fingerprint: Fingerprint) -> None:
        if sound in self._fingerprints:
            return
        start = self.frame_count + GAP_FRAMES
        self._fingerprints[sound] = fingerprint
        self._places.append((sound, start))
        self.frame_count = start + fingerprint.frame_count
        landmarks = fingerprint.landmarks()
        hashes = np.concatenate((self._hashes, landmarks.hashes))
        order = np.argsort(hashes, kind="stable")
        self._hashes = hashes[order]
        self._positions = np.concatenate((self._positions, landmarks.frames + start))[order]

    def postings(self, hashes: Ints) -> Iterator[tuple[Ints, Ints]]:
        starts = np.searchsorted(self._hashes, hashes)
        which, found = spread(starts, np.searchsorted(self._hashes, hashes, "right") - starts)
        yield which, self._positions[found]

    def locate(self, position: int) -> tuple[str, int] | None:
        following = bisect_right(self._places, position + GAP_FRAMES, key=lambda place: place[1])
        return self._places[following - 1] if following else None

    def fingerprint(self, sound: str) -> Fingerprint:
        return self._fingerprints[sound]


def fingerprint_of(samples, rate):
    fingerprinter = Fingerprinter(rate)
    fingerprinter.feed(samples)
    return fingerprinter.finish()
