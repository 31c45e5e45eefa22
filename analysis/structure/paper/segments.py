"""The paper's segmentation: moving average, cosine similarity, Foote's novelty and its peaks.

Vectors have shape (frames, dimensions). Lengths and positions are in frames.
"""

import numpy as np
from numpy.typing import NDArray

from analysis.smoothing import moving_mean
from analysis.structure.paper.features import FRAME_S

Doubles = NDArray[np.float64]
Indices = NDArray[np.intp]

HALF_KERNEL = round(4.0 / FRAME_S)  # the paper fixes the whole kernel at 8 s
MOST_BOUNDARIES = 500  # comparing segments in pairs then costs the same for any longer recording
FAINTEST_NOVELTY = 1e-4  # below it a change is the ripple of a steady tone; the largest possible is 4
_CHANCE_MARGIN = 10.0  # times the novelty that frame-to-frame jitter gives on average
_FEWEST_REAL_CHANGES = 3  # a sound with fewer is steady, apart from those


def moving_average(vectors: Doubles, length: int, *, centred: bool = True) -> Doubles:
    """The paper's equation 1, averaging over fewer frames at the ends.

    As printed it averages the `length` frames up to each one, which delays every change by half of
    `length`. Centring takes that delay out.
    """
    if length <= 1:
        return vectors
    return np.asarray(moving_mean(vectors, length, behind=(length - 1) // 2 if centred else length - 1))


def directions(vectors: Doubles) -> Doubles:
    """Scale each row to length 1, so that dot products are cosines. A row of zeros stays zero."""
    return np.asarray(vectors / np.maximum(np.linalg.norm(vectors, axis=1, keepdims=True), 1e-30))


def checkerboard_edge() -> Doubles:
    """The vector whose outer product with itself is Foote's Gaussian-tapered checkerboard kernel."""
    offsets = (np.arange(2 * HALF_KERNEL) - HALF_KERNEL + 0.5) / HALF_KERNEL  # from -1 to 1
    taper = np.exp(-2 * offsets**2)
    return np.asarray(np.sign(offsets) * taper / taper[:HALF_KERNEL].sum())


def novelty(vectors: Doubles) -> Doubles:
    """Correlate the kernel along the cosine matrix's diagonal; item k scores the start of frame k.

    The kernel is w w' and the matrix U U', so each score equals |w' U|^2 over the frames under the
    kernel. That is exact, and no part of the matrix is ever built. Mirroring the ends keeps the start
    and the end from looking like changes.
    """
    padded = np.pad(directions(vectors), ((HALF_KERNEL, HALF_KERNEL - 1), (0, 0)), mode="symmetric")
    edge = checkerboard_edge()
    return np.asarray(sum(np.correlate(column, edge) ** 2 for column in padded.T))


def pick_peaks(curve: Doubles, *, threshold: float, spacing: int) -> Indices:
    """Return the peaks above `threshold` times the curve's mean, each the highest within `spacing`.

    Peaks are at least `spacing` from one another and from both ends.
    """
    from scipy.ndimage import maximum_filter1d

    high_enough = curve > max(threshold * float(curve.mean()), FAINTEST_NOVELTY)
    peaks = np.flatnonzero(high_enough & (curve == maximum_filter1d(curve, 2 * spacing + 1)))
    peaks = peaks[np.diff(peaks, prepend=-np.inf) > spacing]  # of equals, the first
    peaks = peaks[(peaks >= spacing) & (peaks <= len(curve) - spacing)]
    return np.sort(peaks[np.argsort(-curve[peaks], kind="stable")[:MOST_BOUNDARIES]])


def reject_chance_peaks(peaks: Indices, unfiltered: Doubles) -> Indices:
    """Keep every peak of a sound that really changes, and only the real changes of one that hardly does.

    A threshold relative to the curve would otherwise find sections in noise. Independent frames give a
    known mean novelty: their variance, which is half their mean squared step, times the kernel's energy.
    """
    if not len(peaks):
        return peaks
    squared_steps = np.sum(np.diff(directions(unfiltered), axis=0) ** 2, axis=1)
    variance = moving_average(squared_steps[:, None] / 2, 2 * HALF_KERNEL)[peaks - 1, 0]
    by_chance = variance * np.sum(checkerboard_edge() ** 2)
    real = peaks[novelty(unfiltered)[peaks] > np.maximum(_CHANCE_MARGIN * by_chance, FAINTEST_NOVELTY)]
    return peaks if len(real) >= _FEWEST_REAL_CHANGES else real
