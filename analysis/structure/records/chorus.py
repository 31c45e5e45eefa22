"""Corrects the chart networks' view of the chorus by how a record sounds.

They know repetition and harmony, which fails where the chorus is a drop, comes once or shares the
verse's chords.
"""

from dataclasses import dataclass, replace

import numpy as np

from analysis.arrays import Floats
from analysis.structure.cues import Cues
from analysis.structure.measurements import Measurements
from analysis.structure.network import (
    CHORUS,
    Logits,
    in_pairs,
    log_odds_of_chorus,
    log_probabilities,
    repeats_by_frame,
)
from analysis.structure.records.model import RecordModel
from analysis.structure.records.sound_profile import sound_profile
from analysis.structure.repeats import Description

KEPT_BY_CORRECTOR = 0.5  # a corrector's output is added to this share of the charts' logits

_RETRAINED_SHARE = 0.6  # the rest is the correctors'
# The charts keep more of a say where they are clear, which is in the sung songs that they know best.
_CHART_CLARITIES, _CHART_SHARES = (8.0, 13.0), (0.05, 0.6)


@dataclass(frozen=True)
class Inputs:
    song: Description  # with the sound's profile among each frame's features, for the retrained networks
    summary: Floats  # shape (steps, features), for the correctors
    charts: Floats  # see `chorus_logits`


def chorus_logits(logits: Logits) -> Floats:
    """Shape (frames, 3): that the frame is in a chorus, that one starts there, and that one ends."""
    return np.column_stack((log_odds_of_chorus(logits.roles), logits.edges[:, 1:]))


def inputs_of(measured: Measurements, song: Description, logits: Logits, cues: Cues) -> Inputs:
    profile, charts = sound_profile(measured), chorus_logits(logits)
    own = np.hstack((profile, charts[:, :1] / 3))
    repeats, shares = repeats_by_frame(song, logits)
    at_repeats = (0.2 * own + (shares[:, None] @ own[repeats])[:, 0]) / (0.2 + shares.sum(1, keepdims=True))
    columns = [
        *(own, at_repeats, np.exp(log_probabilities(logits.roles)), logits.edges / 4),
        *(cues.chorus[:, 2:], cues.start[:, 1:], np.linspace(-1, 1, len(own))),
        (charts[:, :2] - (np.percentile(charts[:, 0], 85), charts[:, 1].max())) / 3,
        np.full(len(own), np.log(len(own) / 400)),
    ]
    summary = in_pairs(np.column_stack(columns).astype(np.float32))
    return Inputs(replace(song, frames=np.hstack((song.frames, profile))), summary, charts)


def second_opinion(inputs: Inputs, model: RecordModel) -> Floats:
    """As `chorus_logits`."""
    retrained = chorus_logits(model.retrained(inputs.song))
    corrections = np.mean([network(inputs.summary) for network in model.correctors], 0)
    by_correctors = KEPT_BY_CORRECTOR * inputs.charts + corrections.reshape(-1, 3)[: len(retrained)]
    return _RETRAINED_SHARE * retrained + (1 - _RETRAINED_SHARE) * by_correctors


def corrected(logits: Logits, inputs: Inputs, model: RecordModel, chart_clarity: float) -> Logits:
    share = float(np.interp(chart_clarity, _CHART_CLARITIES, _CHART_SHARES))
    chorus = share * inputs.charts + (1 - share) * second_opinion(inputs, model)
    roles = logits.roles.copy()
    roles[:, CHORUS] += chorus[:, 0] - inputs.charts[:, 0]
    cuts = np.maximum(logits.edges[:, 0], chorus[:, 1:].max(1))
    return replace(logits, roles=roles, edges=np.column_stack((cuts, chorus[:, 1:])))
