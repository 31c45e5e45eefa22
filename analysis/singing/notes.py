"""The default method's notes: from the samples of one voice to a `Take`."""

import numpy as np

from analysis.arrays import Floats
from analysis.singing.note_cues import measure_cues
from analysis.singing.note_cuts import cut_notes
from analysis.singing.note_network import note_odds
from analysis.singing.note_remarks import NO_VOICE, SILENT, remark_on
from analysis.singing.pitch import HOP, HOP_S, track_pitch
from analysis.singing.types import Take

_SILENT_SWING = 2e-4  # from the lowest sample to the highest: -80 dB of full scale


def find_notes(samples: Floats) -> Take:
    """samples: shape (n,), mono at `pitch.RATE`."""
    samples = np.asarray(samples, np.float32)
    if not len(samples) or np.ptp(samples) < _SILENT_SWING:
        return Take((), np.full(-(-len(samples) // HOP), np.nan, np.float32), HOP_S, SILENT)
    track = track_pitch(samples)
    if not np.isfinite(track.midi).any():
        return Take((), track.midi, HOP_S, NO_VOICE)
    notes = tuple(cut_notes(track, *note_odds(measure_cues(samples, track))))
    return Take(notes, track.midi, HOP_S, remark_on(track, notes))
