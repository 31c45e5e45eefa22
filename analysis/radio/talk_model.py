"""The linear rules that turn measures into log odds of music."""

from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

import resources
from analysis.arrays import Floats
from analysis.radio.talk_features import NAMES, Measures

SHIPPED = resources.FOLDER / "talk-model.npz"
_SINGING = (
    *("voice_peaks", "flutter", "syllables", "phrases", "glide", "harmonics"),
    *("held_40", "held_100", "held_240", "held_500", "upper_held_40", "upper_held_100"),
)
SINGING_COLUMNS = [NAMES.index(name) for name in _SINGING]
_SINGING_DOUBT = 0.9  # log odds
_SURE_OF_TALK = -2.0  # log odds of a band
_DOUBT_FROM_BAND = 0.3  # more doubt for each unit under that
_HEAVY_BASS = (-1.4, -0.9)  # logarithms of the share of the power under 95 Hz: a quarter, and two fifths
_MOST_BASS_FAVOUR = 3.0  # log odds
# Hiss and applause have no pauses, like music, but neither notes nor a beat: they stay under all of these.
_NOISE_CEILINGS = {"voice_range": 0.45, "held_100": 0.06, "beat": 0.25}


@dataclass(frozen=True)
class TalkModel:
    """Each array holds a weight for every measure, then a constant."""

    band: Floats  # accompanied music, rap included, against talk
    singing: Floats  # a voice alone: it pauses as talk does, so one rule cannot serve both
    edge: Floats  # from half a second of sound: less sure, but sharp in time

    def odds(self, measures: Measures) -> tuple[Floats, Floats]:
        """Return the odds of a band and of singing, shape (seconds, 2), and of music at each tick."""
        seconds = measures.seconds
        band = _apply(self.band, seconds)
        # Unscripted talk holds its pitch longer than the read speech that the rules were fitted on,
        # so singing needs more proof, and the more so where the first rule is sure of talk.
        doubt = _SINGING_DOUBT + _DOUBT_FROM_BAND * np.maximum(_SURE_OF_TALK - band, 0)
        band += _bass_favour(seconds[:, NAMES.index("bass_share")])
        rules = np.stack([band, _apply(self.singing, seconds[:, SINGING_COLUMNS]) - doubt], 1)
        noise = np.all([seconds[:, NAMES.index(name)] < most for name, most in _NOISE_CEILINGS.items()], 0)
        rules[noise] = -1
        return rules, _apply(self.edge, measures.ticks)


def _bass_favour(shares: Floats) -> Floats:
    """A rap is nearly talk to the fitted rule, but no bed is let near the power that its bass has."""
    lasting = sliding_window_view(np.pad(shares, 1, "edge"), 3).min(1)  # not a neighbouring song's
    return np.interp(lasting, _HEAVY_BASS, (0, _MOST_BASS_FAVOUR))


def _apply(rule: Floats, rows: Floats) -> Floats:
    return np.asarray(rows @ rule[:-1] + rule[-1])


@cache
def shipped_model() -> TalkModel:
    with np.load(SHIPPED) as stored:
        return TalkModel(**stored)
