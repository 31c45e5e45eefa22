"""The paper's section II: notes from pauses, the deviation of pitch and a Gaussian mixture."""

import math
from dataclasses import dataclass
from itertools import accumulate, pairwise

import numpy as np

from analysis.arrays import Floats
from analysis.singing.paper.pitch import HOP_S, to_hertz
from analysis.singing.paper.rules import TOLERANCE, join_slips
from analysis.singing.types import Note

# The paper's T, in semitones, which it does not give. The least steady single note of its Table 1 has 0.59.
_STEADY_DEVIATION = 0.6
_LEARNING_RATE = 0.4  # the paper's alpha
_MATCH_DEVIATIONS = 2.5  # a sample further from every Gaussian updates none
_LEAST_VARIANCE = 1.0  # Hz squared; keeps the paper's rho under 1
_VALLEY_STEPS = 65
_FEWEST_FRAMES = 5  # of pitch in a note; fewer are a click or a consonant


def cut_notes(curve: Floats) -> tuple[Note, ...]:
    """curve: MIDI pitch every `HOP_S`, NaN in pauses."""
    edges = np.flatnonzero(np.diff(np.isfinite(curve), prepend=False, append=False)).tolist()
    notes = []
    for start, end, following in zip(edges[::2], edges[1::2], [*edges[2::2], len(curve)], strict=False):
        # The paper measures a note together with the pause after it.
        if end - start >= _FEWEST_FRAMES and following - start > TOLERANCE:
            pitches = curve[start:end].astype(np.float64)
            notes += [
                Note((start + first) * HOP_S, (start + last) * HOP_S, float(pitches[first:last].mean()))
                for first, last in pairwise(_split(pitches))
            ]
    return tuple(notes)


def _split(pitches: Floats) -> list[int]:
    """Return the edges, in frames, of the notes in a sound that has no pause."""
    if pitches.std() < _STEADY_DEVIATION:  # equation 1
        return [0, len(pitches)]
    edges = _without_slips(provisional_edges(pitches))
    hertz = to_hertz(pitches)
    refined = [0]
    for start, cut, end in zip(edges, edges[1:], edges[2:], strict=False):
        first = max(start, refined[-1])
        refined.append(first + _mixture_cut(hertz[first:end], cut - first) if first < cut else first)
    return _without_slips([*refined, len(pitches)])


def _without_slips(edges: list[int]) -> list[int]:
    return [0, *accumulate(join_slips(end - start for start, end in pairwise(edges)))]


def provisional_edges(pitches: Floats) -> list[int]:
    """Equation 2: a new note starts where the deviation of the samples since the last one reaches T."""
    edges = [0]
    mean = squares = 0.0
    for frame, pitch in enumerate(pitches.tolist()):
        count = frame - edges[-1] + 1
        step = pitch - mean
        mean += step / count
        squares += step * (pitch - mean)
        if squares >= count * _STEADY_DEVIATION**2:
            edges.append(frame)
            mean, squares = pitch, 0.0
    return [*edges, len(pitches)]


@dataclass
class _Gaussian:
    weight: float
    mean: float
    variance: float
    summed_weight: float = 0.0

    def distance(self, hertz: float) -> float:
        return abs(hertz - self.mean) / math.sqrt(self.variance)

    def learn(self, hertz: float, *, matched: bool) -> None:
        """Equation 5."""
        self.weight += _LEARNING_RATE * (matched - self.weight)
        self.summed_weight += self.weight
        if matched:
            density = math.exp(-(self.distance(hertz) ** 2) / 2) / math.sqrt(math.tau * self.variance)
            rho = _LEARNING_RATE * density
            self.mean += rho * (hertz - self.mean)
            self.variance = max((1 - rho) * self.variance + rho * (hertz - self.mean) ** 2, _LEAST_VARIANCE)

    def log_density(self, hertz: Floats) -> Floats:
        """Weighted over all samples: the last weight alone has forgotten every note but the last."""
        scale = math.log(self.summed_weight / math.sqrt(self.variance))
        return scale - (hertz - self.mean) ** 2 / (2 * self.variance)


def _mixture_cut(hertz: Floats, cut: int) -> int:
    """Move the cut between two notes to where the pitch crosses the mixture's least density."""
    parts = hertz[:cut], hertz[cut:]
    # Both start as wide, or the part that happens to hold the glide would keep it.
    variance = max(sum(float(part.var()) * len(part) for part in parts) / len(hertz), _LEAST_VARIANCE)
    earlier, later = pair = [
        _Gaussian(len(part) / len(hertz), float(np.median(part)), variance) for part in parts
    ]
    for sample in hertz.tolist():
        nearest = earlier if earlier.distance(sample) <= later.distance(sample) else later
        matches = nearest.distance(sample) <= _MATCH_DEVIATIONS
        for gaussian in pair:
            gaussian.learn(sample, matched=matches and gaussian is nearest)
    between = np.linspace(earlier.mean, later.mean, _VALLEY_STEPS)
    valley = int(np.logaddexp(earlier.log_density(between), later.log_density(between)).argmin())
    if valley in (0, _VALLEY_STEPS - 1):  # one mode, so the mixture has no boundary to offer
        return cut
    # Vibrato can cross the valley many times. This crossing leaves the fewest samples on the wrong side.
    sides = np.sign((hertz - between[valley]) * (later.mean - earlier.mean))
    return int(np.cumsum(sides[:-1]).argmin()) + 1
