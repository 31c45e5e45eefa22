"""Chooses the best whole sequence of named sections, given the network's view of each frame."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from analysis.arrays import Floats
from analysis.structure.network import CHORUS, ROLES
from analysis.structure.repeats import FRAME_S

_CUT_RADIUS = 4  # frames between candidate boundaries
_FAINTEST_CUT = -4.5  # logit
_LONGEST_CANDIDATES = 48  # a section spans at most this many candidate boundaries


@dataclass(frozen=True)
class Priors:
    """Counted from labelled songs. Logarithms throughout."""

    follows: Floats  # shape (roles + 1, roles + 1): row, then column; the extra index is the song's edge
    log_length: Floats  # shape (roles, 2): the mean and deviation of log seconds


@dataclass(frozen=True)
class Weights:
    """Chosen on songs that the network was not trained on."""

    role: float = 0.08  # a frame is far from an independent witness
    chorus_bias: float = 0.0
    cut: float = 1.4
    cut_bias: float = 1.2
    chorus_start: float = 0.5
    chorus_end: float = 0.5
    edge_bias: float = 0.8
    length: float = 0.7
    order: float = 0.8
    # These choose the climax: beside its start's logit, and how far behind the best a later chorus may be.
    sureness: float = 6.0
    loudness: float = 1.0
    near_tie: float = 0.0


@dataclass(frozen=True)
class Stretch:
    first: int  # frames
    end: int
    role: int


def decode(roles: Floats, edges: Floats, priors: Priors, weights: Weights) -> list[Stretch]:
    """Semi-Markov Viterbi search over the peaks of the boundary curve.

    roles: shape (n, roles), log probabilities. edges: shape (n, 3), logits of a boundary, of a chorus
    starting and of one ending.
    """
    cuts = _candidates(edges)
    is_chorus = np.arange(len(ROLES)) == CHORUS
    sums = np.vstack((np.zeros(len(ROLES)), np.cumsum(roles + weights.chorus_bias * is_chorus, 0, float)))
    sums = weights.role * sums[cuts]
    steps = _step_scores(edges, cuts, priors, weights)
    mean, deviation = priors.log_length.T
    entering = np.empty((len(cuts), len(ROLES)))  # the best score with a section of each role begun here
    entering[0] = weights.order * priors.follows[-1, :-1]
    begun_at = np.zeros(entering.shape, int)
    role_before = np.zeros(entering.shape, int)
    for index in range(1, len(cuts)):
        earliest = max(0, index - _LONGEST_CANDIDATES)
        log_s = np.log((cuts[index] - cuts[earliest:index]) * FRAME_S)[:, None]
        # Student's t: an unusual length costs something, but never overrules the sound.
        unusual = 3 * np.log1p(((log_s - mean) / deviation) ** 2 / 5)
        options = entering[earliest:index] + sums[index] - sums[earliest:index] - weights.length * unusual
        begun_at[index], ending = earliest + options.argmax(0), options.max(0)
        onward = ending[:, None] + steps[index]
        role_before[index], entering[index] = onward.argmax(0), onward.max(0)
    index, role = len(cuts) - 1, int(np.argmax(ending + weights.order * priors.follows[:-1, -1]))
    path = []
    while index:
        start = begun_at[index, role]
        path.append(Stretch(int(cuts[start]), int(cuts[index]), role))
        index, role = start, int(role_before[start, role])
    return path[::-1]


def _candidates(edges: Floats) -> NDArray[np.intp]:
    curve = np.maximum(edges[:, 0], edges[:, 1] + 0.5)
    padded = np.pad(curve, _CUT_RADIUS, constant_values=np.inf)
    highest = np.lib.stride_tricks.sliding_window_view(padded, 2 * _CUT_RADIUS + 1).argmax(1)
    peaks = np.flatnonzero((highest == _CUT_RADIUS) & (curve > _FAINTEST_CUT))
    return np.concatenate(([0], peaks, [len(curve)]))


def _step_scores(edges: Floats, cuts: NDArray[np.intp], priors: Priors, weights: Weights) -> Floats:
    """Shape (cuts, roles, roles): the score for going from one role to another at each cut."""
    nearby = np.clip(cuts[:, None] + np.arange(-1, 2), 0, len(edges) - 1)
    cut, start, end = edges[nearby].max(1).T[:, :, None, None]
    is_chorus = np.arange(len(ROLES)) == CHORUS
    begins, ends = np.outer(~is_chorus, is_chorus), np.outer(is_chorus, ~is_chorus)
    return np.asarray(
        weights.cut * cut
        + weights.cut_bias
        + weights.order * priors.follows[:-1, :-1]
        + begins * (weights.chorus_start * start + weights.edge_bias)
        + ends * weights.chorus_end * end
    )
