"""Music or talk by three energy features (Yoon and Park, 2010).

docs/methods/radio-paper.md lists the departures.
"""

from array import array
from itertools import groupby

import numpy as np
from numpy.typing import NDArray

from analysis.arrays import Floats, Framer, Resampler
from analysis.radio.types import Kind, Segment

Flags = NDArray[np.bool_]

_RATE = 8000
_FRAME_SAMPLES = 256  # 32 ms
_WINDOW = np.hamming(_FRAME_SAMPLES)
_SECOND_FRAMES = 31
_BLOCK_FRAMES = 125  # four "seconds" and the frame that they leave over
_BLOCK_S = 4.0

# The paper's thresholds, section III.3.
_TALK_DEVIATION = 3.5
_TALK_LOG_DEVIATION = 4.0
_TALK_LOG_MEAN = -17.0
_MUSIC_DEVIATION_SPREAD = 0.5
_MUSIC_LOG_DEVIATION = 3.5
_MUSIC_LOG_MEAN = -12.0
_MINUTE_BLOCKS = 15
_TOLERATED_BLOCKS = 2  # of a minute's: "under 10% to 20%"

# The scale, which the paper leaves open.
_TYPICAL_LOG_ENERGY = -9.0  # natural logarithm; the typical energy itself is 1
_LOG_FLOOR = -20.0  # what the paper reports for a pause
_SILENT_ENERGY = 1e-5  # of the typical energy: 50 dB under it
_LOUD_PERCENTILE = 99
_CHUNK_BLOCKS = 512  # judged at a time, so that a day needs no second copy of its frames


class Classifier:
    """Keeps one float32 a frame, 11 MB a day, since the scale is known only at the end."""

    def __init__(self, rate: int) -> None:
        self._resampler = Resampler(rate, _RATE)
        self._framer = Framer(_FRAME_SAMPLES, _FRAME_SAMPLES)
        self._energy = array("f")

    def feed(self, samples: Floats) -> None:
        """samples: the next mono block, at the source's rate."""
        self._keep(self._framer.feed(self._resampler.feed(np.ascontiguousarray(samples, np.float32))))

    def finish(self, duration: float) -> list[Segment]:
        """Segments that cover 0 to `duration` seconds, in order."""
        self._keep(self._framer.feed(self._resampler.flush()))
        self._keep(self._framer.flush())
        if not self._energy:
            return [Segment(0.0, duration, "silence")]
        for _ in range(-len(self._energy) % _BLOCK_FRAMES):  # zeros would read as a pause in speech
            self._energy.append(self._energy[-min(len(self._energy), _BLOCK_FRAMES)])
        return _segments(
            _labels(np.frombuffer(self._energy, np.float32).reshape(-1, _BLOCK_FRAMES)), duration
        )

    def _keep(self, frames: Floats) -> None:
        energy = np.square(frames * _WINDOW).mean(axis=1)
        self._energy.frombytes(energy.astype(np.float32).tobytes())


def features(energy: Floats) -> tuple[Floats, Floats, Floats]:
    """Each second's deviation of energy, and deviation and mean of log energy; all of shape (blocks, 4).

    energy: shape (blocks, 125), where the recording's typical energy is 1.
    """
    seconds = energy[:, : 4 * _SECOND_FRAMES].reshape(-1, 4, _SECOND_FRAMES)
    with np.errstate(divide="ignore"):
        logs = np.maximum(np.log(seconds) + _TYPICAL_LOG_ENERGY, _LOG_FLOOR)
    return seconds.std(axis=2), logs.std(axis=2), logs.mean(axis=2)


def musical_blocks(deviation: Floats, log_deviation: Floats, log_mean: Floats) -> Flags:
    """The three rules of the paper's figure 5. Each argument has shape (blocks, 4)."""
    surely_talk = (
        (deviation >= _TALK_DEVIATION) | (log_deviation >= _TALK_LOG_DEVIATION) | (log_mean < _TALK_LOG_MEAN)
    ).any(axis=1)
    steady = deviation.std(axis=1) <= _MUSIC_DEVIATION_SPREAD
    surely_music = steady & (log_deviation <= _MUSIC_LOG_DEVIATION).all(axis=1)
    return np.asarray(~surely_talk & (surely_music | (log_mean > _MUSIC_LOG_MEAN).all(axis=1)))


def lasting_a_minute(musical: Flags) -> Flags:
    """The blocks of every minute that begins and ends in music and has few other blocks."""
    kept = np.zeros_like(musical)
    for first in np.flatnonzero(musical[: max(0, len(musical) - _MINUTE_BLOCKS + 1)]):
        minute = musical[first : first + _MINUTE_BLOCKS]
        if minute[-1] and np.count_nonzero(~minute) <= _TOLERATED_BLOCKS:
            kept[first : first + _MINUTE_BLOCKS] = True
    return kept


def _labels(energy: Floats) -> list[Kind]:
    """One for each block. energy: shape (blocks, 125), at the recording's own level."""
    levels = energy.mean(axis=1).astype(np.float64)
    if not levels.any():
        return ["silence"] * len(levels)
    loud = np.percentile(levels[levels > 0], _LOUD_PERCENTILE)
    typical = np.median(levels[levels > loud * _SILENT_ENERGY])
    chunks = np.split(energy, range(_CHUNK_BLOCKS, len(energy), _CHUNK_BLOCKS))
    musical = np.concatenate([musical_blocks(*features(c.astype(np.float64) / typical)) for c in chunks])
    silent = levels < typical * _SILENT_ENERGY
    return [
        "music" if is_music else "silence" if is_silent else "talk"
        for is_music, is_silent in zip(lasting_a_minute(musical), silent, strict=True)
    ]


def _segments(labels: list[Kind], duration: float) -> list[Segment]:
    del labels[max(1, int(np.ceil(duration / _BLOCK_S))) :]
    runs = [(label, len(list(run))) for label, run in groupby(labels)]
    edges = [0.0, *(_BLOCK_S * np.cumsum([count for _, count in runs[:-1]])).tolist(), duration]
    return [Segment(edges[index], edges[index + 1], label) for index, (label, _) in enumerate(runs)]
