"""How a clip may differ from its song in speed and pitch, and the changes that the wider search tries."""

import math
from functools import cache
from typing import NamedTuple

import numpy as np

_STEP = 0.006  # in log ratio. Half of it moves a partial at 1.3 kHz by half a bin
_TEMPO_STEP = 0.01
_MOST_SPEED = math.log(1.26)
_MOST_TEMPO = math.log(1.12)
_MOST_PITCH = math.log(2) * 2.05 / 12
_GROUP = 10
_SAME = 0.002  # in log ratio: the two cannot be told apart in a short clip
_SAME_TEMPO = 0.007  # more, since an echo blurs the time and not the pitch


class Change(NamedTuple):
    speed: float = 1.0  # seconds of the song in a second of the clip
    pitch: float = 1.0  # the clip's frequencies over the song's

    @property
    def semitones(self) -> float:
        return 12 * math.log2(self.pitch)

    def simplest(self) -> "Change":
        """The change of one thing alone that this is within the error of measuring: a tape's, or a DJ's."""
        speed, pitch = math.log(self.speed), math.log(self.pitch)
        if abs(pitch) < _SAME:
            return Change(1.0 if abs(speed) < _SAME_TEMPO else self.speed)
        if abs(speed - pitch) < 2 * _SAME:
            return Change(self.pitch, self.pitch)
        return Change(1.0, self.pitch) if abs(speed) < 2 * _SAME else self


PLAIN = Change()


@cache
def ladders() -> list[list[Change]]:
    """Groups of neighbouring changes, the mildest first."""
    families = (
        [Change(ratio, ratio) for ratio in _ratios(_MOST_SPEED, _STEP)],
        [Change(ratio, 1.0) for ratio in _ratios(_MOST_TEMPO, _TEMPO_STEP)],
        [Change(1.0, ratio) for ratio in _ratios(_MOST_PITCH, _STEP)],
    )
    groups = [
        [family[index] for index in group]
        for family in families
        for group in np.array_split(np.arange(len(family)), round(len(family) / _GROUP))
    ]
    return sorted(groups, key=lambda group: np.abs(np.log(group).mean(0)).max())


def _ratios(most: float, step: float) -> list[float]:
    steps = round(most / step)
    return [math.exp(step * number) for number in range(-steps, steps + 1)]
