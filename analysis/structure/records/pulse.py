"""Beats and bar lines from the pulse network, which knows a fast piece from a slow one with quick notes."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from analysis.arrays import Floats
from analysis.dilated import DilatedNetwork
from analysis.smoothing import moving_mean
from analysis.structure.bars import FEWEST_BEATS, accents, begins_bar
from analysis.structure.beats import WINDOW_HOP, follow, onset_strength, periodicity, steady_path
from analysis.structure.measurements import Measurements
from analysis.structure.network import log_probabilities, sigmoid
from analysis.structure.records.pulse_profile import pulse_profile
from analysis.structure.repeats import phrase_seconds

TEMPO_CLASSES_BPM = np.geomspace(50, 250, 29)
BEAT_OUTPUTS = (
    4  # for each of a step's two rows: a beat; that beat beginning a bar. The tempo's classes follow
)

_TEMPOS_BPM = np.geomspace(50, 250, 142)
_BEAT_FIT, _ONSET_FIT, _PHRASE_FIT = 2.0, 6.0, 1.5  # beside the log probability of the tempo's class
_USUAL_BPM, _UNUSUAL_COST = 115.0, 1.0  # the cost is for the square of the octaves between them
_TEMPO_JUMP_COST = 6.0
_FAINTEST_PULSE = 0.08  # the onsets' correlation at the beat's length and its multiples
_METRE_COSTS = {
    4: 0.0,
    3: 0.03,
    2: 0.5,
    5: 0.1,
    6: 0.15,
    7: 0.1,
}  # beats in a bar: the price of each for its rarity
_ODD_BAR_COST, _METRE_CHANGE_COST = 11.0, 20.0
_SUREST, _CUT_WEIGHT = 5.0, 2.0  # logits


@dataclass(frozen=True)
class Pulse:
    beats: NDArray[np.intp]  # rows of the bands; none when the sound has no pulse
    downbeat_logits: Floats  # for each of them

    def downbeats(self, cuts: Floats) -> NDArray[np.intp]:
        """cuts: for each beat, from 0 to 1, the evidence that a section begins there."""
        if len(self.beats) < FEWEST_BEATS:
            return self.beats[:0]
        metres = list(_METRE_COSTS)
        is_first = np.concatenate([np.arange(metre) == 0 for metre in metres])
        evidence = self.downbeat_logits + _CUT_WEIGHT * cuts
        scores = np.outer(evidence, is_first) - np.repeat(list(_METRE_COSTS.values()), metres)
        return self.beats[begins_bar(scores, metres, _ODD_BAR_COST, _METRE_CHANGE_COST)]


def hear_pulse(measured: Measurements, network: DilatedNetwork) -> Pulse:
    nothing = Pulse(np.empty(0, np.intp), np.empty(0, np.float32))
    onsets = onset_strength(measured.rises)
    if onsets is None:
        return nothing
    outputs = network(pulse_profile(measured))
    beat_logits, downbeat_logits = outputs[:, :BEAT_OUTPUTS].reshape(-1, 2).T
    strength = sigmoid(beat_logits)
    strength -= moving_mean(strength, 64)
    onset_fit = periodicity(onsets, _TEMPOS_BPM)
    scores = _BEAT_FIT * periodicity(strength, _TEMPOS_BPM) + _ONSET_FIT * onset_fit
    scores += np.log(_tempo_chances(outputs[:, BEAT_OUTPUTS:], len(scores)) + 0.01)
    scores += _PHRASE_FIT * _fills_a_phrase(phrase_seconds(measured.chroma))
    path = steady_path(scores - _UNUSUAL_COST * np.log2(_TEMPOS_BPM / _USUAL_BPM) ** 2, _TEMPO_JUMP_COST)
    # The network was shown nothing without a pulse, so it imagines one in speech. The onsets do not.
    if onset_fit[np.arange(len(path)), path].mean() < _FAINTEST_PULSE:
        return nothing
    beats = follow(4.5 * strength, _TEMPOS_BPM[path])
    by_network = np.clip(downbeat_logits[beats], -_SUREST, _SUREST)
    return Pulse(beats, by_network + accents(beats, measured.rises, measured.chroma))


def _fills_a_phrase(phrase_s: float) -> Floats:
    """For each tempo, 1 if the phrase is 8, 16 or 32 beats, and less if 6, 12 or 24. Two thirds of the true
    tempo, which dotted rhythms suggest, gives neither."""
    octaves = np.log2(phrase_s * _TEMPOS_BPM / 60 / np.array([[4], [3]]))
    return np.array([1, 0.5]) @ np.exp(-0.5 * ((octaves - np.rint(octaves)) / 0.03) ** 2)


def _tempo_chances(logits: Floats, windows: int) -> Floats:
    """Shape (windows, tempos). Half of a window's opinion is the whole song's: tempos seldom change."""
    chances = np.exp(log_probabilities(logits[::4]))
    hop = WINDOW_HOP // 8  # every fourth step, of two rows each
    local = moving_mean(chances, 2 * hop)[np.minimum(hop // 2 + hop * np.arange(windows), len(chances) - 1)]
    between = [np.interp(_TEMPOS_BPM, TEMPO_CLASSES_BPM, each) for each in np.eye(len(TEMPO_CLASSES_BPM))]
    return (local + chances.mean(0)) / 2 @ np.array(between)
