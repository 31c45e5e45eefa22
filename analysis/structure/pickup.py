"""Finds the sung notes that lead into a downbeat, so that a jump to a chorus loses no word."""

import numpy as np

from analysis.arrays import Floats
from analysis.structure.spectra import BINS_A_NOTE, LOWEST_NOTE, PITCH_HOP_S

SUNG = 0.7  # a mean logit of the voice network; lead instruments reach 0

_LOWEST_VOICE_BIN = (62 - LOWEST_NOTE) * BINS_A_NOTE  # 290 Hz: above most of the bass and guitar
_LONGEST_S = 1.3
_SHORTEST_ROWS = 2
_COMPARED_ROWS = 7
_LINE_ROWS = 32  # 3 s: a pickup begins a line that is sung on past the downbeat
_ENTRY_DB = 1.5  # the voice must come in by this much
_EARLY_S = 0.08  # a consonant comes before the pitch that is seen


def voice_level(pitch: Floats) -> Floats:
    """Decibels, for each row, of the narrow peaks where a singer's partials lie."""
    upper = pitch[:, _LOWEST_VOICE_BIN:]
    peaks = np.maximum(upper[:, 3:-3] - (upper[:, :-6] + upper[:, 6:]) / 2, 0)
    power = np.square(peaks) @ np.linspace(1, 6, peaks.shape[1], dtype=np.float32)  # evens out the slope
    return np.asarray(10 * np.log10(power + 0.03 * power.mean() + np.float32(1e-20)))


def pickup_start(voice_db: Floats, singing: Floats | None, downbeat_s: float, bar_s: float) -> float:
    """Return when the voice enters in the bar before the downbeat, or the downbeat if it does not.

    singing: for each row, the logit that someone sings. Without it, a riser or a fill can pass for a voice.
    """
    downbeat = round(downbeat_s / PITCH_HOP_S)
    reach = int(min(_LONGEST_S, 0.8 * bar_s) / PITCH_HOP_S)
    rows = np.arange(max(_COMPARED_ROWS, downbeat - reach), min(len(voice_db), downbeat - _SHORTEST_ROWS + 1))
    if not len(rows):
        return downbeat_s
    sung = np.array([voice_db[row : min(row + _COMPARED_ROWS, downbeat)].mean() for row in rows])
    entries = sung - [voice_db[row - _COMPARED_ROWS : row].mean() for row in rows]
    if entries.max() < _ENTRY_DB:
        return downbeat_s
    entry = int(rows[entries.argmax()])
    if singing is not None and not _begins_a_line(singing, entry, downbeat):
        return downbeat_s
    return (entry - 0.5) * PITCH_HOP_S - _EARLY_S


def _begins_a_line(singing: Floats, entry: int, downbeat: int) -> bool:
    """Not a riser or a fill, nor the end of the line before, nor a shout before an unsung drop."""
    before, pickup = singing[entry - _COMPARED_ROWS : entry].mean(), singing[entry:downbeat].mean()
    return bool(pickup > max(0, before) and singing[entry : downbeat + _LINE_ROWS].mean() > SUNG)
