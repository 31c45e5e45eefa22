"""Finds where music enters under hiss that is louder than it. Lengths are in frames of 5 ms.

Such music hardly moves the level, but over a second or so it lifts some bands above what they were.
"""

import numpy as np

from analysis.arrays import Floats
from analysis.levels import Levels

_SEGMENT = 10  # 20 Hz to a bin
_BAND_EDGES_HZ = 100 * 2 ** (np.arange(17) / 3)  # thirds of an octave: over rumble, under a codec's holes
_FEWEST_SEGMENTS = 5  # on each side of an entry
_LEAST_SPREAD = 0.05  # of the largest band: hiss has more, and between hum's partials a codec's noise drifts
# Sums over the bands of squared standard errors. By chance each is about 8.
_LEAST_RISE = 55.0
_MOST_FALL = 25.0  # music only adds to the hiss; where bands fall, one noise has given way to another


def buried_entry(levels: Levels, power: Floats, first: int, end: int) -> int | None:
    """Return the frame at which a sound joins the noise that lasts from `first` up to `end`, if one does.

    power: the first frames of `levels.power`, without clicks.
    """
    frames = levels.samples_of(first, end)
    count = len(frames) // _SEGMENT
    span = slice(first, first + count * _SEGMENT)
    clean = np.flatnonzero((power[span] == levels.power[span]).reshape(count, _SEGMENT).all(axis=1))
    if len(clean) < 2 * _FEWEST_SEGMENTS:
        return None
    bands = _band_sizes(frames[: count * _SEGMENT].reshape(count, -1)[clean], _SEGMENT * levels.hop_s)
    entry = None
    while (earlier := _rise(bands[:entry])) is not None:  # the plainest rise need not be the first
        entry = earlier
    return None if entry is None else first + int(clean[entry - 1]) * _SEGMENT


def _band_sizes(segments: Floats, segment_s: float) -> Floats:
    """Shape (segments, samples) becomes (segments, bands): cube roots of power, which are nearly normal."""
    centred = segments - segments.mean(axis=1, keepdims=True)
    spectra = np.abs(np.fft.rfft(centred * np.hanning(segments.shape[1]))) ** 2
    band = np.digitize(np.arange(spectra.shape[1]) / segment_s, _BAND_EDGES_HZ)
    return np.asarray(np.cbrt(spectra @ (band[:, None] == np.arange(1, len(_BAND_EDGES_HZ)))))


def _rise(bands: Floats) -> int | None:
    """The segment from which the bands stand furthest above what came before, if it is beyond chance."""
    count = len(bands)
    before = np.arange(_FEWEST_SEGMENTS, count - _FEWEST_SEGMENTS + 1)
    if not len(before):
        return None
    # From one segment to the next, so that the rise itself does not count as spread.
    spread = np.sqrt(np.square(np.diff(bands, axis=0)).mean(axis=0) / 2)
    spread = np.maximum(spread, _LEAST_SPREAD * bands.mean(axis=0).max() + 1e-12)
    shortfall = np.cumsum(bands.mean(axis=0) - bands, axis=0)[before - 1]
    errors = shortfall / spread / np.sqrt(before * (count - before) / count)[:, None]
    rises, falls = (np.square(np.maximum(sign * errors, 0)).sum(axis=1) for sign in (1, -1))
    best = int(rises.argmax())
    if best == len(before) - 1:  # the rise is later still, and brief: the first note, or its pre-echo
        return None
    return int(before[best]) if rises[best] > _LEAST_RISE and falls[best] < _MOST_FALL else None
