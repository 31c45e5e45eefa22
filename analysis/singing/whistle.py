"""The pitch of a whistle: a single partial, often too high for the autocorrelation that follows a voice."""

import numpy as np
from numpy.typing import NDArray

from analysis.arrays import Floats

_LOWEST_HZ, _HIGHEST_HZ = 500, 3200
_ABOVE_VOICES_MIDI = 87.5  # 1,280 Hz
_REACH = 0.05  # of a partial's frequency, on either side: room for its vibrato and its slides
_WHISTLED_TAKE = 0.7  # of the power is in one partial, in the middling loud frame
_SHARE_IN_WHISTLE, _SHARE_IN_SONG = 0.4, 0.97  # a sung harmonic on a formant may hold nine tenths


def strongest_partials(power: Floats, hz: Floats) -> tuple[Floats, Floats]:
    """For each row of power spectra: the partial's pitch (MIDI), and its share of the row's power."""
    first, end = np.searchsorted(hz, (_LOWEST_HZ, _HIGHEST_HZ))
    rows, peaks = np.arange(len(power)), first + power[:, first:end].argmax(1)
    below, at, above = (np.log(power[rows, peaks + step] + 1e-20) for step in (-1, 0, 1))
    exact = peaks + ((above - below) / (2 * np.maximum(2 * at - below - above, 1e-6))).clip(-0.5, 0.5)
    reach, sums = np.maximum(3, (_REACH * peaks).astype(np.int64)), np.cumsum(power, axis=1)
    shares = (sums[rows, peaks + reach] - sums[rows, peaks - reach - 1]) / (sums[:, -1] + 1e-20)
    return 69 + 12 * np.log2(exact * hz[1] / 440), shares


def whistled(midi: Floats, shares: Floats, energy: Floats) -> NDArray[np.bool_]:
    """The frames whose pitch is that of their strongest partial."""
    is_loud, is_high = energy >= 0.1 * np.percentile(energy, 95), midi > _ABOVE_VOICES_MIDI
    if (
        np.median(shares[is_loud]) > _WHISTLED_TAKE
        and np.mean(is_high[is_loud] & (shares[is_loud] > 0.9)) > 0.03
    ):
        return shares > _SHARE_IN_WHISTLE
    return is_high & (shares > _SHARE_IN_SONG)
