"""Names a clip by MPEG-7's five timbral spectral descriptors (Park, Park, Kim and Kang, 2004, II.2)."""

from collections.abc import Callable, Iterable
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from analysis.arrays import Floats
from analysis.identify import paper
from analysis.identify.paper import FRAME, RATE
from analysis.identify.pitch import HIGHEST_HZ, LOWEST_HZ, fundamental_hz
from analysis.identify.types import Match

VERSION = 1
DESCRIPTORS = ("centroid", "harmonic centroid", "harmonic deviation", "harmonic spread", "harmonic variation")
_FFT_SIZE = 1024
_BIN_HZ = RATE / _FFT_SIZE
_HZ = np.arange(_FFT_SIZE // 2 + 1, dtype=np.float32) * _BIN_HZ
_HARMONICS = np.arange(1, 21)
_PEAK_REACH = np.arange(-2, 3)  # bins either side of a harmonic: half of the lowest fundamental
# Amplitudes are in 16-bit steps and at least 1, so that no logarithm in equation 3 is negative.
_TAPER = (np.hamming(FRAME) * 2**16 / np.hamming(FRAME).sum()).astype(np.float32)
# AudioSpectrumEnvelope's default bands: quarter octaves from 62.5 Hz, and one for all below.
_, _BAND_STARTS, _BAND_OF_BIN, _BAND_WIDTHS = np.unique(
    np.floor(4 * np.log2(np.maximum(_HZ, LOWEST_HZ - 1) / LOWEST_HZ)),
    return_index=True,
    return_inverse=True,
    return_counts=True,
)
_TINY = 1e-12  # keeps a silent frame's ratios finite


class _Descriptors:
    """Equations 1 to 5 for a stream of frames. The last of them needs the frame before."""

    def __init__(self) -> None:
        self._last_peaks: Floats = np.zeros((1, len(_HARMONICS)))

    def __call__(self, spans: Floats) -> tuple[Floats, NDArray[np.bool_]]:
        amplitude = np.abs(np.fft.rfft(spans[:, :FRAME] * _TAPER, _FFT_SIZE))
        power = np.square(amplitude)
        bins, present = _harmonic_bins(amplitude, np.minimum(fundamental_hz(spans), HIGHEST_HZ))
        hz = _HZ[bins]
        peaks = np.take_along_axis(amplitude, bins, axis=1).astype(np.float64) * present
        bands = np.sqrt(np.add.reduceat(power, _BAND_STARTS, axis=1) / _BAND_WIDTHS)
        envelope = np.take_along_axis(bands, _BAND_OF_BIN[bins], axis=1) * present
        log_peaks, log_envelope = np.log10(np.maximum(peaks, 1)), np.log10(np.maximum(envelope, 1))

        centroid = _weighted_mean(_HZ, power)
        harmonic_centroid = _weighted_mean(hz, peaks)
        deviation = np.abs(log_peaks - log_envelope).sum(axis=1) / np.maximum(log_peaks.sum(axis=1), 1)
        spread = np.sqrt(_weighted_mean((hz - harmonic_centroid[:, None]) ** 2, peaks**2))
        features = np.column_stack((centroid, harmonic_centroid, deviation, spread, self._variation(peaks)))
        return features, np.ones(len(spans), np.bool_)

    def _variation(self, peaks: Floats) -> Floats:
        earlier = np.concatenate((self._last_peaks, peaks[:-1]))
        self._last_peaks = peaks[-1:]
        lengths = np.linalg.norm(earlier, axis=1) * np.linalg.norm(peaks, axis=1)
        # One minus the cosine, but 0 for a frame with nothing before it.
        return np.maximum(lengths - (earlier * peaks).sum(axis=1), 0) / (lengths + _TINY)


def _harmonic_bins(amplitude: Floats, f0_hz: Floats) -> tuple[NDArray[np.intp], NDArray[np.bool_]]:
    """The strongest bin near each harmonic, and whether it is within the spectrum; both (n, harmonics)."""
    expected = np.rint(f0_hz[:, None] * _HARMONICS / _BIN_HZ).astype(np.intp)
    present = expected + _PEAK_REACH[-1] < len(_HZ)
    expected *= present
    around = amplitude[np.arange(len(amplitude))[:, None, None], expected[..., None] + _PEAK_REACH]
    return (expected + _PEAK_REACH[around.argmax(axis=2)]) * present, present


def _weighted_mean(values: Floats, weights: Floats) -> Floats:
    return (values * weights).sum(axis=1) / (weights.sum(axis=1) + _TINY)


def steps(blocks: Iterable[Floats]) -> paper.Steps:
    """Add up the descriptors of mono blocks at RATE."""
    return paper.sum_steps(blocks, _Descriptors(), len(DESCRIPTORS))


def describe(path: Path, progress: Callable[[float], None] | None = None) -> Floats:
    """Return shape (n, 6): each window's middle in seconds, then its mean DESCRIPTORS. Raises FileError."""
    return steps(paper.read_blocks(path, progress)).windows()


def search(clip: Path, songs: Iterable[tuple[str, Floats]]) -> Match | None:
    """The nearest song, however far. None if the clip, or every song, is silent."""
    return paper.nearest(describe(clip), songs, paper.ifcr)
