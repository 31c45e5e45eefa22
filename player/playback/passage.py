"""The parts of a song that are played in place of the whole."""

import math
from dataclasses import dataclass

from analysis.span import Span

PASSAGE_FADE_S = 0.4


@dataclass(frozen=True)
class Passage:
    spans: tuple[Span, ...]
    gain: float  # linear
    then_next_track: bool = False


def gain_towards(target_lufs: float, lufs: float, peak: float) -> float:
    """As near to the target as the peak allows."""
    return min(math.pow(10, (target_lufs - lufs) / 20), 1 / peak) if peak and math.isfinite(lufs) else 1.0
