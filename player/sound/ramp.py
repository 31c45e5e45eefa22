"""A gain that moves in a straight line, sample by sample."""

from dataclasses import dataclass

import numpy as np

from analysis.arrays import Floats


@dataclass(frozen=True)
class Ramp:
    """Holds `initial` until frame `first`, and `target` from frame `end` on."""

    initial: float
    target: float
    first: int = 0
    end: int = 1

    def gains(self, first: int, count: int) -> Floats | float:
        """Return a factor for `count` frames from `first` on: one number, or a column."""
        if first >= self.end:
            return self.target
        line = np.interp(np.arange(first, first + count), (self.first, self.end), (self.initial, self.target))
        return line.astype(np.float32)[:, None]

    def towards(self, target: float, first: int, count: int) -> "Ramp":
        """Return a ramp that takes over at frame `first` with no step, unless this one gets there as soon."""
        if target == self.target and self.end <= first + max(1, count):
            return self
        reached = float(np.interp(first, (self.first, self.end), (self.initial, self.target)))
        return Ramp(reached, target, first, first + max(1, count))
