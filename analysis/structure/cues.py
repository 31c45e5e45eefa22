"""What the training tables cannot teach: how loudness and timbre bear on the chorus and its edges.

The cues are added to the network's logits with a few fitted weights (training/fit_cues.py).
"""

from dataclasses import dataclass, replace

import numpy as np

from analysis.arrays import Floats
from analysis.smoothing import moving_mean
from analysis.structure.network import CHORUS, Logits, log_odds_of_chorus, sigmoid
from analysis.structure.repeats import FRAME_S, Description
from analysis.structure.similarity import novelty, standardise
from analysis.structure.spectra import BAND_HZ

_ROWS_A_FRAME = 16
_RANGE_DB = (-12.0, 5.0)  # around a band's usual loud level: how quiet a quiet part is says no more
_UNIT_DB = 3.0
_BASS_HZ, _TREBLE_HZ = 150, 1500
_ENDING_S = 20.0


@dataclass(frozen=True)
class CueWeights:
    chorus: Floats  # one for each column of Cues.chorus
    start: Floats
    cut: Floats

    @classmethod
    def none(cls) -> "CueWeights":
        return cls(*(np.zeros(count, np.float32) for count in (8, 6, 2)))


@dataclass(frozen=True)
class Cues:
    """Each has a row for each frame."""

    chorus: Floats
    start: Floats
    cut: Floats
    level: Floats  # in units of 3 dB


def measure_cues(bands: Floats, song: Description, logits: Logits) -> Cues:
    count = len(song.frames)
    power = bands[: count * _ROWS_A_FRAME].reshape(count, _ROWS_A_FRAME, -1).mean(1)
    decibels = 10 * np.log10(power + 1e-5 * power.mean() + np.float32(1e-20))
    levels = np.clip(decibels - np.percentile(decibels, 70, axis=0), *_RANGE_DB).astype(np.float32) / _UNIT_DB
    level = moving_mean(levels.mean(1), 7)
    bass = moving_mean(levels[:, BAND_HZ < _BASS_HZ].mean(1), 7)

    clearest = np.maximum(0, np.minimum(song.links[..., 4:6].max(2), song.links[..., 14:16].max(2)) - 0.4)
    shares = np.repeat(sigmoid(logits.links) * clearest**2, 2, 0)[:count]
    targets = np.repeat(song.targets, 2, 0)[:count]

    def among_repeats(values: Floats) -> Floats:
        return np.asarray((0.2 * values + (shares * values[targets]).sum(1)) / (0.2 + shares.sum(1)))

    own = log_odds_of_chorus(logits.roles)
    ending = np.exp(-np.arange(count)[::-1] * FRAME_S / _ENDING_S)
    repeated = np.tanh(3 * shares.sum(1))
    ones = np.ones(count)
    chorus = (ones, own / 3, level, standardise(level), among_repeats(level), bass - level, ending, repeated)
    change = [standardise(np.sqrt(novelty(levels, width))) for width in (5, 16)]
    rises = [_rise(levels.mean(1), width) for width in (4, 20)]
    ahead = np.append(moving_mean(level, 30)[15:], np.full(min(15, count), level[-1]))
    start = (ones, *change, *rises, ahead)
    return Cues(np.column_stack(chorus), np.column_stack(start), np.column_stack(change), level)


def _rise(level: Floats, width: int) -> Floats:
    """The mean of the `width` frames from each frame on, less that of those before it."""
    kernel = np.repeat(np.array([1, -1], np.float32), width) / width
    return np.convolve(np.pad(level, (width, width - 1), mode="symmetric"), kernel, "valid")


def with_cues(logits: Logits, cues: Cues, weights: CueWeights) -> Logits:
    roles, edges = logits.roles.copy(), logits.edges.copy()
    roles[:, CHORUS] += cues.chorus @ weights.chorus
    edges[:, 1] += cues.start @ weights.start
    edges[:, ::2] += (cues.cut @ weights.cut)[:, None]
    return replace(logits, roles=roles, edges=edges)
