"""The metres that are tried, and what has been learned about rhythm in each."""

from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

import resources
from analysis.arrays import Floats
from analysis.dilated import DilatedNetwork
from analysis.weight_files import load_parts, numbered, save_parts

_TABLES, _NETWORKS = "rhythm-model.npz", "bar-model.npz"

Ticks = NDArray[np.int64]
QUARTER = 12  # ticks: the least that holds both sixteenths and triplet eighths
EIGHTH = QUARTER // 2
SIXTEENTHS, TRIPLETS = (0, 3, 6, 9), (0, 4, 8)  # where a note may start within a quarter
LONGEST_BAR = 4 * QUARTER


# In pop, notes come ahead of the beat; a ballad is slow pop, in sixteenths. A standard is an older
# popular song. Plain tunes, such as nursery songs and exercises, are square.
Genre = Literal["art", "pop", "ballad", "standard", "plain"]


class Style(NamedTuple):
    metre: str
    bar: int  # ticks
    beat: int  # ticks
    genre: Genre = "art"


STYLES = (
    Style("2/4", 24, 12),
    Style("3/4", 36, 12),
    Style("4/4", 48, 12),
    Style("6/8", 36, 18),
    Style("4/4", 48, 12, "pop"),
    Style("4/4", 48, 12, "ballad"),
    Style("3/4", 36, 12, "standard"),
    Style("4/4", 48, 12, "standard"),
    Style("2/4", 24, 12, "plain"),
    Style("3/4", 36, 12, "plain"),
    Style("4/4", 48, 12, "plain"),
    Style("6/8", 36, 18, "plain"),
)
METRES = tuple(dict.fromkeys(style.metre for style in STYLES))
BARS = np.array([style.bar for style in STYLES])


@dataclass(frozen=True)
class RhythmModel:
    """The first axis is the style. Chances are logarithms, and minus infinity off the grid."""

    first: Floats  # (style, position): the chance that a tune starts there
    steps: Floats  # (style, position, folded step): the chance of that many ticks to the next note
    tick: Floats  # (style, 2): mean and deviation of the logarithm of a tick's seconds
    weights: Floats  # one for each cue of `rhythm_cues`
    networks: tuple[DilatedNetwork, ...] = ()  # see `bar_network`

    def save(self, folder: Path) -> None:
        folder.mkdir(parents=True, exist_ok=True)
        np.savez_compressed(
            folder / _TABLES, first=self.first, steps=self.steps, tick=self.tick, weights=self.weights
        )
        save_parts(folder / _NETWORKS, {f"bars{n}": each.weights for n, each in enumerate(self.networks)})

    @classmethod
    def load(cls, folder: Path) -> "RhythmModel":
        networks = map(DilatedNetwork, numbered(load_parts(folder / _NETWORKS), "bars"))
        with np.load(folder / _TABLES) as arrays:
            return cls(**arrays, networks=tuple(networks))


def folded(steps: Ticks, bar: Ticks | int) -> Ticks:
    """Drop whole bars from steps of over two bars: a long rest only matters for where it ends."""
    return np.where(steps > bar, bar + 1 + (steps - 1) % bar, np.maximum(steps, 0))


@cache
def shipped() -> RhythmModel:
    return RhythmModel.load(resources.FOLDER)
