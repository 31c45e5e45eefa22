"""The default method's notes: from the samples of one voice to a `Take`."""

import numpy as np

from analysis.arrays import Floats
from analysis.singing.note_cuts import cut_notes
from analysis.singing.pitch import HOP_S, track_pitch
from analysis.singing.types import Take

_SILENT = 1e-4  # the largest sample, -80 dB


def find_notes(samples: Floats, rate: int) -> Take:
    """samples: mono at 16 kHz."""
    if not len(samples) or max(samples.max(), -samples.min()) < _SILENT:
        return Take((), np.empty(0, np.float32), HOP_S, "The recording is silent.")
    track = track_pitch(samples)
    rise = np.roll(track.level_db, -2) - np.roll(track.level_db, 2)
    return Take(tuple(cut_notes(track, 0.7 * rise.clip(0, 8) - 1)), track.midi, HOP_S)
