"""Names a clip by its histogram of pitch over periodic frames (Park, Park, Kim and Kang, 2004, II.3)."""

from collections.abc import Callable, Iterable
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from analysis.arrays import Floats
from analysis.identify import paper
from analysis.identify.paper import FRAME, LONGEST_LAG, RATE
from analysis.identify.types import Match

VERSION = 1
BINS = 72
LOWEST_HZ = 62.5
HIGHEST_HZ = 1500.0  # the paper's whole test of periodicity: a frame at or above this has none
_SHORTEST_LAG = 8  # samples: 2 kHz, beyond HIGHEST_HZ so that a frame can fail that test
_FFT_SIZE = 1024  # at least paper.SPAN, so that no lag wraps round
_NEAR_BEST = 0.95  # every multiple of a period correlates about as well, so the first such peak is taken
_CHANCE_CORRELATION = 0.3  # the best peak of white noise stays below this


def fundamental_hz(spans: Floats) -> Floats:
    """AudioFundamentalFrequency, shape (n,), for spans of shape (n, paper.SPAN).

    A frame that is no more like itself a period later than it is at the shortest lag gets that lag's 2 kHz.
    """
    correlation = _correlation(spans)
    before, here, after = (correlation[:, _SHORTEST_LAG + by : LONGEST_LAG + 1 + by] for by in (-1, 0, 1))
    is_peak = (here > before) & (here >= after)
    # A parabola through each peak: at 1 kHz, one whole lag is more than one bin of the histogram.
    slope, bend = (after - before) / 2, (here - before) + (here - after)
    shift = np.divide(slope, bend, out=np.zeros_like(slope), where=is_peak)
    heights = (here + slope * shift / 2) * is_peak
    best = heights.max(axis=1)
    first = np.argmax(heights >= _NEAR_BEST * best[:, None], axis=1)
    lag = first + shift[np.arange(len(spans)), first]
    has_period = best > np.maximum(here[:, 0], _CHANCE_CORRELATION)
    return RATE / (_SHORTEST_LAG + np.where(has_period, lag, 0))


def _correlation(spans: Floats) -> Floats:
    """Each frame's normalised cross-correlation with the sound 0 to LONGEST_LAG + 1 samples later."""
    spectrum = np.fft.rfft(spans, _FFT_SIZE) * np.fft.rfft(spans[:, :FRAME], _FFT_SIZE).conj()
    products = np.fft.irfft(spectrum)[:, : LONGEST_LAG + 2]
    power = np.square(spans)
    first_energy = power[:, :FRAME].sum(axis=1, keepdims=True)
    changes = np.concatenate((first_energy, power[:, FRAME:] - power[:, : LONGEST_LAG + 1]), axis=1)
    energy = np.maximum(np.cumsum(changes, axis=1), 1e-4 * first_energy)  # below that lies rounding error
    return products / np.sqrt(first_energy * energy + 1e-20)


def steps(blocks: Iterable[Floats], *, periodic_only: bool = True) -> paper.Steps:
    """Count pitches in mono blocks at RATE. Unless `periodic_only`, aperiodic frames fill the top bin."""

    def extract(spans: Floats) -> tuple[Floats, NDArray[np.bool_]]:
        hz = fundamental_hz(spans)
        place = BINS * np.log(hz / LOWEST_HZ) / np.log(HIGHEST_HZ / LOWEST_HZ)
        in_bin = np.eye(BINS, dtype=np.float32)[np.clip(place.astype(int), 0, BINS - 1)]
        return in_bin, hz < (HIGHEST_HZ if periodic_only else np.inf)

    return paper.sum_steps(blocks, extract, BINS)


def likeness(query: Floats, templates: Floats) -> Floats:
    """IFCR of the complements, as in the paper: most bins are empty, and would make every product 0."""
    return paper.ifcr(1 - query, 1 - templates)


def describe(path: Path, progress: Callable[[float], None] | None = None) -> Floats:
    """Return shape (n, 1 + BINS): each window's middle in seconds, then its histogram. Raises FileError."""
    return steps(paper.read_blocks(path, progress)).windows()


def search(clip: Path, songs: Iterable[tuple[str, Floats]]) -> Match | None:
    """The nearest song, however far. None if the clip, or every song, has no periodic frame."""
    return paper.nearest(describe(clip), songs, likeness)
