"""What the two methods of Park, Park, Kim and Kang (2004) share: texture windows, IFCR and k-NN.

docs/methods/identify-paper.md lists each choice that the paper leaves open, and each departure from it.
"""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from analysis.arrays import Floats, Framer, Resampler
from analysis.audio.decoder import open_audio
from analysis.identify.types import Match

RATE = 16_000  # Hz
FRAME = 640  # samples: 40 ms, which holds two and a half of the longest period
LONGEST_LAG = 256  # samples: the period of 62.5 Hz
SPAN = FRAME + LONGEST_LAG + 1  # samples: a frame, and what follows it as far as the pitch search looks
HOP = 320  # samples
STEP_S = 5.0  # from one texture window to the next
WINDOW_S = 10.0
_STEP_FRAMES = round(STEP_S * RATE / HOP)
_SILENT_POWER = 1e-8  # -80 dB of full scale: above the dither of 16-bit silence
_LEAST_COMPONENT = 1e-6  # so that two zeros have the ratio 1, and one zero does not erase the other ratios
_MOST_CLIP_WINDOWS = 24  # a longer clip is sampled, so that a search costs no more than for two minutes

# Spans of shape (n, SPAN) in; out, features of shape (n, size) and whether each frame counts, shape (n,).
Extractor = Callable[[Floats], tuple[Floats, NDArray[np.bool_]]]
# One vector of shape (size,) and templates of shape (n, size) in; out, shape (n,), from 0 to 1 for the same.
Likeness = Callable[[Floats, Floats], Floats]


@dataclass(frozen=True)
class Steps:
    """Frame features added up over each 5 s, from which windows of any multiple of that are made."""

    sums: Floats  # shape (n_steps, size)
    counts: Floats  # shape (n_steps,): the frames that counted
    duration_s: float

    def windows(self, window_s: float = WINDOW_S) -> Floats:
        """Return shape (n, 1 + size): each window's middle in seconds, then its mean features.

        The last window may be short. One in which no frame counts is left out.
        """
        width = round(window_s / STEP_S)
        rows = []
        for first in range(max(1, len(self.counts) - width + 1)):
            if count := self.counts[first : first + width].sum():
                middle_s = (first * STEP_S + min(first * STEP_S + window_s, self.duration_s)) / 2
                rows.append(np.append(middle_s, self.sums[first : first + width].sum(axis=0) / count))
        return np.array(rows, np.float32).reshape(-1, 1 + self.sums.shape[1])


def read_blocks(path: Path, progress: Callable[[float], None] | None = None) -> Iterator[Floats]:
    """Yield a file's sound at RATE. Raises FileError."""
    resampler: Resampler | None = None
    with open_audio(path) as decoder:
        for block in decoder.blocks():
            if resampler is None:
                # A constant offset is silence, but the resampler would make a click of each of its ends.
                resampler, bias = Resampler(decoder.rate, RATE), block.mean()
            for first in range(0, len(block), 4 * decoder.rate):  # at a low rate one block lasts minutes
                yield resampler.feed(block[first : first + 4 * decoder.rate] - bias)
            if progress:
                progress(decoder.fraction_read)
    if resampler:
        yield resampler.flush()


def sum_steps(blocks: Iterable[Floats], extract: Extractor, size: int) -> Steps:
    """blocks: mono, at RATE. size: the length of a feature vector. Silent frames never count."""
    framer = Framer(SPAN, HOP)
    sums: list[Floats] = []
    counts: list[float] = []
    frames_done = 0
    for block in blocks:
        spans = framer.feed(block)
        while len(spans):
            into_step = frames_done % _STEP_FRAMES
            if not into_step:
                sums.append(np.zeros(size))
                counts.append(0)
            part, spans = np.split(spans, [_STEP_FRAMES - into_step])
            part = part - part.mean(axis=1, keepdims=True)
            features, usable = extract(part)
            counted = usable & (part[:, :FRAME].var(axis=1) > _SILENT_POWER)
            sums[-1] += features[counted].sum(axis=0)
            counts[-1] += counted.sum()
            frames_done += len(part)
    return Steps(np.reshape(sums, (-1, size)), np.array(counts, float), (frames_done * HOP + FRAME) / RATE)


def ifcr(query: Floats, templates: Floats) -> Floats:
    """Equation 6, the intra-feature component ratio: the product of smaller over larger components."""
    query, templates = np.maximum(query, _LEAST_COMPONENT), np.maximum(templates, _LEAST_COMPONENT)
    return np.prod(np.minimum(query, templates) / np.maximum(query, templates), axis=1, dtype=np.float64)


class _Neighbour(NamedTuple):
    likeness: float
    sound: str
    offset_s: float


def nearest(
    clip: Floats, songs: Iterable[tuple[str, Floats]], likeness: Likeness, *, k: int = 1
) -> Match | None:
    """The song with most of the k nearest windows; the nearest window settles a tie and gives the offset.

    The arrays are those of `Steps.windows`. Each window of a long clip casts k votes.
    """
    if not len(clip):
        return None
    clip = clip[:: -(-len(clip) // _MOST_CLIP_WINDOWS)]
    neighbours: list[list[_Neighbour]] = [[] for _ in clip]
    for sound, windows in songs:
        if not len(windows):
            continue
        for query, kept in zip(clip, neighbours, strict=True):
            alike = likeness(query[1:], windows[:, 1:])
            for row in np.argsort(-alike, kind="stable")[:k]:
                kept.append(_Neighbour(float(alike[row]), sound, float(windows[row, 0] - query[0])))
            kept.sort(key=lambda neighbour: -neighbour.likeness)
            del kept[k:]
    voters = [neighbour for kept in neighbours for neighbour in kept]
    if not voters:
        return None
    votes = Counter(voter.sound for voter in voters)
    best = max(voters, key=lambda voter: (votes[voter.sound], voter.likeness))
    return Match(best.sound, round(best.offset_s, 2), best.likeness)
