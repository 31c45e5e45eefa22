"""A song's fingerprint: a map of its spectral peaks, the strongest of which also make its landmarks."""

import zlib
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from analysis.arrays import Floats, Framer, Ints, Resampler
from analysis.identify import spectrum
from analysis.identify.landmarks import Landmarks, pair_peaks
from analysis.identify.spectrum import BINS, BLOCK_FRAMES, FRAME, HOP, HOP_S, RATE

VERSION = 3  # raise it whenever the same sound would get other peaks or other hashes

_PEAKS_A_BLOCK = 100
_STRONG_A_BLOCK = 22
_FAN_OUT = 2
_BATCH_FRAMES = 8 * BLOCK_FRAMES
_CONTEXT_FRAMES = 12  # as far as a cell's salience and its neighbours' can see


@dataclass(frozen=True, eq=False)
class Fingerprint:
    duration: float  # seconds
    frames: Ints  # of each peak, sorted; frame k is centred on k * HOP_S
    bins: Ints
    strong: NDArray[np.bool_]

    @property
    def frame_count(self) -> int:
        return int(self.duration / HOP_S) + 2

    def landmarks(self) -> Landmarks:
        return pair_peaks(self.frames[self.strong], self.bins[self.strong], fan_out=_FAN_OUT)

    def between(self, first_frame: int, end_frame: int) -> slice:
        """Which peaks lie in these frames."""
        return slice(*np.searchsorted(self.frames, (first_frame, end_frame)))

    def to_bytes(self) -> bytes:
        """The steps from each peak to the next, one byte plane after another: about 10 bits a peak."""
        steps = np.diff(self.frames * BINS + self.bins, prepend=0)
        words = (steps & 0xFF | self.strong.astype(np.int64) << 8 | steps >> 8 << 9).astype("<u4")
        packer = zlib.compressobj(strategy=zlib.Z_RLE)
        planes = words.view(np.uint8).reshape(-1, 4).T
        parts = [packer.compress(plane.tobytes()) + packer.flush(zlib.Z_FULL_FLUSH) for plane in planes]
        return b"".join(parts) + packer.flush()

    @classmethod
    def from_bytes(cls, duration: float, packed: bytes) -> "Fingerprint":
        """Raises ValueError if the bytes are damaged."""
        try:
            planes = np.frombuffer(zlib.decompress(packed), np.uint8).reshape(4, -1)
        except zlib.error as error:
            raise ValueError("the fingerprint is damaged") from error
        low, second, third, fourth = planes.astype(np.int64)
        cells = np.cumsum(low | second >> 1 << 8 | third << 15 | fourth << 23)
        frames = cells // BINS
        return cls(duration, frames, cells - frames * BINS, (second & 1).astype(bool))


class Fingerprinter:
    """Takes mono blocks at `rate`. It holds on to a few seconds of spectrogram, and the peaks."""

    def __init__(self, rate: float) -> None:
        self._rate = rate
        self._samples = 0
        self._resampler = Resampler(rate, RATE)
        self._framer = Framer(FRAME, HOP, lead=FRAME // 2)
        self._levels: Floats = np.zeros((_CONTEXT_FRAMES, BINS), np.float32)
        self._frames_done = 0
        self._peaks: list[Ints] = [np.empty(0, np.int64)]  # cell * 2 + strong

    def feed(self, samples: Floats) -> None:
        self._samples += len(samples)
        self._take(self._framer.feed(self._resampler.feed(np.ascontiguousarray(samples, np.float32))))

    def finish(self) -> Fingerprint:
        self._take(self._framer.feed(self._resampler.flush()))
        self._take(self._framer.flush())
        self._pick(len(self._levels) - _CONTEXT_FRAMES)
        peaks = np.concatenate(self._peaks)
        frames, bins = np.divmod(peaks >> 1, BINS)
        return Fingerprint(self._samples / self._rate, frames, bins, (peaks & 1).astype(bool))

    def _take(self, frames: Floats) -> None:
        for first in range(0, len(frames), _BATCH_FRAMES):
            levels = spectrum.levels_of(frames[first : first + _BATCH_FRAMES])
            self._levels = np.concatenate((self._levels, levels))
            if len(self._levels) >= _BATCH_FRAMES + 2 * _CONTEXT_FRAMES:
                self._pick(_BATCH_FRAMES)

    def _pick(self, count: int) -> None:
        levels = self._levels[: count + 2 * _CONTEXT_FRAMES]
        values = spectrum.salience(levels)
        rows, bins = spectrum.local_peaks(levels, values)
        inside = (rows >= _CONTEXT_FRAMES) & (rows < _CONTEXT_FRAMES + count)
        rows, bins = rows[inside], bins[inside]
        frames = rows - _CONTEXT_FRAMES + self._frames_done
        ranks = spectrum.ranks_within(frames // BLOCK_FRAMES, values[rows, bins])
        self._peaks.append(((frames * BINS + bins) * 2 + (ranks < _STRONG_A_BLOCK))[ranks < _PEAKS_A_BLOCK])
        self._frames_done += count
        self._levels = self._levels[count:]
