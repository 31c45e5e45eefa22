"""Moves section boundaries from the network's coarse frames onto the music's own grid."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from analysis.arrays import Floats
from analysis.structure.bars import find_downbeats
from analysis.structure.beats import tempo_of, track_beats
from analysis.structure.measurements import Measurements
from analysis.structure.network import sigmoid
from analysis.structure.records.model import RecordModel
from analysis.structure.records.pulse import hear_pulse
from analysis.structure.repeats import FRAME_S
from analysis.structure.similarity import standardise
from analysis.structure.spectra import BAND_HOP_S

Times = NDArray[np.float64]

_FURTHEST_MOVE_S = 2.6
_UNCERTAINTY_S = 0.6  # of a boundary as the networks give it
_ATTACK_S = 0.03  # a jump fades in for this long, and the beat's attack must not be lost in it


@dataclass(frozen=True)
class Grid:
    """Times are seconds from the first row of the sound."""

    bars: Times
    tempo: float | None  # beats a minute
    change: Floats  # for each bar line, how much the sound changes there, relative to the others

    def downbeat_near(self, time_s: float) -> float:
        """A nearby downbeat at which the sound changes; the time itself if there is none."""
        distance_s = np.abs(self.bars - time_s)
        if len(self.bars) < 2 or distance_s.min() > _FURTHEST_MOVE_S:
            return time_s
        merit = self.change - 0.5 * (distance_s / _UNCERTAINTY_S) ** 2
        return float(self.bars[np.where(distance_s > _FURTHEST_MOVE_S, -np.inf, merit).argmax()])

    def bar_before(self, downbeat_s: float) -> float:
        """The length of the bar that ends there; 0.0 if none does."""
        index = int(np.searchsorted(self.bars, downbeat_s))
        ends_bar = 0 < index < len(self.bars) and self.bars[index] == downbeat_s
        return float(downbeat_s - self.bars[index - 1]) if ends_bar else 0.0


def find_grid(measured: Measurements, cut_logits: Floats, records: RecordModel | None) -> Grid:
    def cuts_at(beats: NDArray[np.intp]) -> Floats:
        cuts = np.interp(beats * BAND_HOP_S / FRAME_S, np.arange(len(cut_logits)), sigmoid(cut_logits))
        # Only the beat nearest each peak of the boundary curve is favoured.
        return (cuts * (cuts >= np.maximum(np.roll(cuts, 1), np.roll(cuts, -1)))).astype(np.float32)

    if records:
        pulse = hear_pulse(measured, records.pulse)
        beats, downbeats = pulse.beats, pulse.downbeats(cuts_at(pulse.beats))
    else:
        beats = track_beats(measured.rises)
        downbeats = find_downbeats(beats, measured.rises, measured.chroma, 0.5 * cuts_at(beats))
    bars = np.maximum(0.0, downbeats * BAND_HOP_S - _ATTACK_S / 2)
    return Grid(bars, tempo_of(beats), _change_at(downbeats, measured.bands))


def _change_at(downbeats: NDArray[np.intp], bands: Floats) -> Floats:
    if len(downbeats) < 2:
        return np.zeros(len(downbeats))
    by_bar = np.add.reduceat(bands, downbeats) / np.diff(downbeats, append=len(bands))[:, None]
    by_bar = np.add.reduceat(by_bar, np.arange(0, bands.shape[1], 5), 1)  # wide bands do not hear chords
    level = np.log(by_bar + 0.03 * by_bar.mean(0) + 1e-20)
    step = np.diff(level, axis=0, prepend=level[:1])
    # Growing louder marks a beginning better than growing quieter, which a break before it also does.
    return standardise(np.sqrt(np.linalg.norm(np.where(step > 0, step, 0.7 * step), axis=1)))
