"""From a reading to the song's form: its sections, their groups, the choruses and the climax. In frames."""

from dataclasses import dataclass, replace

import numpy as np

from analysis.arrays import Floats
from analysis.structure.decoding import Priors, Stretch, Weights, decode
from analysis.structure.network import CHORUS, ROLES, log_odds_of_chorus, log_probabilities
from analysis.structure.reading import Reading
from analysis.structure.repeats import FRAME_S

_LIFT_PERCENTILE, _LIFT_TO, _LIFT_SHARE = 85, 1.5, 0.7  # a timid reading is lifted towards these log odds
_FURTHER_LIFTS = (0.0, 0.5, 1.0, 2.0, 4.0)
_SURE = 0.6  # a chorus whose mean probability is lower is doubtful
_SURE_EVIDENCE = 2.0  # so is every chorus of a song that only just has any
_SAME_GROUP = 0.6  # the share of a section that must repeat in another
_PREVIEW_FRAMES = round(15 / FRAME_S)


@dataclass(frozen=True)
class Form:
    stretches: list[Stretch]
    groups: list[int]
    doubtful: list[bool]
    climax: tuple[int, int]  # the first and last of the stretches that it spans


def find_form(reading: Reading, priors: Priors, weights: Weights) -> Form:
    """First finds the best chorus as if there must be one, since it is the climax either way."""
    odds = log_odds_of_chorus(reading.roles)
    height = float(np.percentile(odds, _LIFT_PERCENTILE))
    for further in _FURTHER_LIFTS:
        lift = _LIFT_SHARE * max(0.0, _LIFT_TO - height) + further
        roles = log_probabilities(reading.roles + np.float32(lift) * (np.arange(len(ROLES)) == CHORUS))
        stretches = decode(roles, reading.edges, priors, weights)
        if any(stretch.role == CHORUS for stretch in stretches):
            break
    chances = [float(np.exp(reading.roles[each.first : each.end, CHORUS]).mean()) for each in stretches]
    climax = _choose_climax(stretches, chances, reading, weights)
    if reading.evidence < 0:
        stretches = [_demoted(each, reading.roles) for each in stretches]
    sure = _SURE if reading.evidence >= _SURE_EVIDENCE else np.inf
    doubtful = [each.role == CHORUS and p < sure for each, p in zip(stretches, chances, strict=True)]
    return Form(stretches, _group(stretches, reading), doubtful, climax)


def _demoted(stretch: Stretch, roles: Floats) -> Stretch:
    if stretch.role != CHORUS:
        return stretch
    fit = roles[stretch.first : stretch.end].mean(0)
    fit[CHORUS] = -np.inf
    return replace(stretch, role=int(fit.argmax()))


def _choose_climax(
    stretches: list[Stretch], chances: list[float], reading: Reading, weights: Weights
) -> tuple[int, int]:
    """The chorus that is surest, has the clearest start, is loud, and lasts long enough to preview.

    A song's choruses are often nearly equal. The last of those is taken, so that chance does not decide.
    """
    choruses = [index for index, stretch in enumerate(stretches) if stretch.role == CHORUS]

    def last_of(first: int) -> int:
        """A short chorus is previewed with those that follow straight on."""
        last = first
        while last + 1 in choruses and stretches[last].end - stretches[first].first < _PREVIEW_FRAMES:
            last += 1
        return last

    def merit(index: int) -> float:
        first, end = stretches[index].first, stretches[last_of(index)].end
        start = reading.edges[max(0, first - 2) : first + 3, 1].max()
        level = reading.level[first:end].mean()
        return float(
            start
            + weights.sureness * chances[index]
            + weights.loudness * level
            + min(1.0, (end - first) / _PREVIEW_FRAMES)
        )

    merits = {index: merit(index) for index in choruses or range(len(stretches))}
    best = max(index for index, each in merits.items() if each >= max(merits.values()) - weights.near_tie)
    return best, last_of(best)


def _group(stretches: list[Stretch], reading: Reading) -> list[int]:
    """Each section joins the earlier group that it repeats most. A chorus joins only choruses."""
    owner = np.repeat(np.arange(len(stretches)), [each.end - each.first for each in stretches])
    shared = np.zeros((len(stretches), len(stretches)))  # row: the share of it that repeats in each other
    for index, each in enumerate(stretches):
        frames = slice(each.first, each.end)
        by_frame = np.zeros((each.end - each.first, len(stretches)))
        where = np.arange(len(by_frame))[:, None], owner[reading.repeats[frames]]
        np.maximum.at(by_frame, where, reading.same_group[frames])
        shared[index] = by_frame.mean(0)
    roles = np.array([each.role for each in stretches])
    alike = (shared + shared.T) / 2 * np.where(roles[:, None] == roles, 1.6, 0.9)
    alike[(roles[:, None] == CHORUS) != (roles == CHORUS)] = 0
    groups: list[int] = []
    for index in range(len(stretches)):
        closest = int(alike[index, :index].argmax()) if index else 0
        joins = index and alike[index, closest] >= _SAME_GROUP
        groups.append(groups[closest] if joins else len(set(groups)))
    return groups
