"""Follows a known song along a recording, to see where it begins and ends there."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from analysis.arrays import Floats
from analysis.identify.fingerprint import Fingerprint
from analysis.identify.query import Query, sigmas_of
from analysis.identify.spectrum import HOP_S
from analysis.identify.types import Match

_STEP_S = 6.0
_DRIFT_FRAMES = 2  # in one step: five times what an error of 0.2% in the speed brings
_LOCKED = 4.5  # standard deviations above chance
_MOST_LOST_STEPS = 3  # a song may drown under a voice for this long, and come back
_TOLL = 0.4  # of the usual evidence under a peak: with less than this, the song is not playing


class Heard(NamedTuple):
    start: float  # seconds in the recording
    end: float
    offset: float  # seconds in the song, at `start`


class _Step(NamedTuple):
    times: Floats  # of the song's peaks, in seconds of the recording
    song_times: Floats
    evidence: Floats
    locked: bool


def follow(song: Fingerprint, samples: Floats, rate: int, match: Match, *, at_s: float = 0.0) -> Heard | None:
    """Extend, both ways, the match of a clip that was cut from `samples` at `at_s`. No index is needed.

    `samples` need hold no more than the song's length on either side. Returns None if the song is not there.
    """
    steps = [
        *reversed(list(_walk(song, samples, rate, match, at_s, -1))),
        *_walk(song, samples, rate, match, at_s, 1),
    ]
    locked = [step.evidence for step in steps if step.locked]
    if not locked:
        return None
    times, song_times, evidence = (np.concatenate([step[part] for step in steps]) for part in range(3))
    # The run of peaks with the greatest sum, once each has paid a toll that chance cannot afford.
    gains = np.concatenate(([0], np.cumsum(evidence - _TOLL * np.concatenate(locked).mean())))
    end = int(np.argmax(gains - np.minimum.accumulate(gains)))
    first = int(np.argmin(gains[:end]))
    return Heard(max(0.0, float(times[first])), float(times[end - 1]), float(song_times[first]))


def _walk(
    song: Fingerprint, samples: Floats, rate: int, match: Match, at_s: float, direction: int
) -> Iterator[_Step]:
    edge_s, lost = at_s, 0
    song_at_zero_s = match.offset - at_s * match.speed
    while lost <= _MOST_LOST_STEPS:
        start_s, end_s = sorted((edge_s, max(0.0, edge_s + direction * _STEP_S)))
        edge_s += direction * _STEP_S
        clip = samples[max(0, round(start_s * rate)) : round(end_s * rate)]
        expected_s = song_at_zero_s + start_s * match.speed
        if start_s < 0 or len(clip) < rate // 4 or not -_STEP_S * match.speed < expected_s < song.duration:
            return
        query = Query(clip, rate, speed=match.speed)
        centre = round(expected_s / HOP_S)
        frames = range(centre - _DRIFT_FRAMES - lost, centre + _DRIFT_FRAMES + lost + 1)
        trials = [(phase, frame) for phase in query.phases for frame in frames]
        phase, frame = max(trials, key=lambda trial: sigmas_of(trial[0].evidence_for(song, trial[1])[1]))
        rows, evidence = phase.evidence_for(song, frame)
        locked = sigmas_of(evidence) >= _LOCKED
        lost = 0 if locked else lost + 1
        if locked:
            song_at_zero_s = frame * HOP_S + phase.lead_s - start_s * match.speed
        yield _Step(
            start_s + (rows * HOP_S - phase.lead_s) / match.speed, (rows + frame) * HOP_S, evidence, locked
        )
