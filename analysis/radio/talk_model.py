"""The linear rules that turn measures into log odds of music."""

from dataclasses import dataclass
from functools import cache

import numpy as np

import resources
from analysis.arrays import Floats
from analysis.radio.talk_features import NAMES, Measures

SHIPPED = resources.FOLDER / "talk-model.npz"
SINGING_COLUMNS = [
    NAMES.index(name)
    for name in ("flutter", "syllables", "held_40", "held_100", "held_240", "glide", "harmonics", "dips")
]
_RANGE, _HELD, _BEAT = (NAMES.index(name) for name in ("voice_range", "held_100", "beat"))


@dataclass(frozen=True)
class TalkModel:
    """Each array holds a weight for every measure, then a constant."""

    band: Floats  # accompanied music, rap included, against talk
    singing: Floats  # a voice alone: it pauses as talk does, so one rule cannot serve both
    edge: Floats  # from half a second of sound: less sure, but sharp in time

    def odds(self, measures: Measures) -> tuple[Floats, Floats]:
        """Return the odds of a band and of singing, shape (seconds, 2), and of music at each tick."""
        seconds = measures.seconds
        rules = np.stack([_apply(self.band, seconds), _apply(self.singing, seconds[:, SINGING_COLUMNS])], 1)
        # Hiss and applause have no pauses, like music, but neither notes nor a beat.
        noise = (seconds[:, _RANGE] < 0.45) & (seconds[:, _HELD] < 0.06) & (seconds[:, _BEAT] < 0.25)
        rules[noise] = -1
        return rules, _apply(self.edge, measures.ticks)


def _apply(rule: Floats, rows: Floats) -> Floats:
    return np.asarray(rows @ rule[:-1] + rule[-1])


@cache
def shipped_model() -> TalkModel:
    with np.load(SHIPPED) as stored:
        return TalkModel(**stored)
