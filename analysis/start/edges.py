"""Finds the stretch between a recording's leading and trailing silence."""

import numpy as np

from analysis.levels import Levels
from analysis.structure.types import Span

_SILENT_POWER = 1e-9  # -90 dBFS: the last bit of 16-bit audio
_BELOW_LOUD = 10 ** (-60 / 10)  # relative to the song's loud passages, so its overall level does not matter


def find_music(levels: Levels) -> Span | None:
    """Return the span that holds the music, or None when there is no sound."""
    sounding = levels.power[levels.power > _SILENT_POWER]
    if not sounding.size:
        return None
    threshold = max(_SILENT_POWER, float(np.percentile(sounding, 95)) * _BELOW_LOUD)
    frames = np.flatnonzero(levels.power > threshold)
    return Span(float(frames[0] * levels.hop_s), float((frames[-1] + 1) * levels.hop_s))
