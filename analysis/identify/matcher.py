"""Names a clip: landmarks propose songs, and each song's whole map of peaks confirms it or not."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from analysis.arrays import Floats
from analysis.identify.catalogue import Catalogue, propose
from analysis.identify.fingerprint import Fingerprint
from analysis.identify.query import Query
from analysis.identify.spectrum import HOP_S
from analysis.identify.types import Match

SURE = 8.0  # standard deviations above chance
_SHORTEST_S = 0.5
_LONGEST_S = 30.0
_PIECE_FRAMES = 320  # about 10 s: a longer clip is looked up piece by piece, until one names it
_PROPOSALS = 30
_FINALISTS = 2
_LEAST_VOTES = 3
_PROMISING = 4.5  # standard deviations
_SEARCH_FRAMES = 10_000  # about 5 min either side of a proposal: all of a song, but not of a DJ's set


class Fit(NamedTuple):
    sigmas: float  # standard deviations above chance
    offset: float  # seconds


def match_clip(
    catalogue: Catalogue, samples: Floats, rate: int, *, speeds: Sequence[float] = (1.0,)
) -> Match | None:
    """Name a mono clip by its first 30 s. One of `speeds` must be within about 0.2% of the clip's."""
    samples = samples[: round(_LONGEST_S * rate)]
    if len(samples) < _SHORTEST_S * rate:
        return None
    matches = [_match(catalogue, Query(samples, rate, speed=speed)) for speed in speeds]
    return max(filter(None, matches), key=lambda match: match.score, default=None)


def _match(catalogue: Catalogue, query: Query) -> Match | None:
    length = query.phases[0].frame_count
    piece = -(-length // -(-length // _PIECE_FRAMES))
    for first in range(0, length, piece):
        landmarks = query.landmarks(first, first + piece)
        trials = []
        for sound, frame, _ in propose(catalogue, landmarks, most=_PROPOSALS, least_votes=_LEAST_VOTES):
            song = catalogue.fingerprint(sound)
            trials.append((_first_look(query, song, frame), sound, frame, song))
        trials.sort(reverse=True, key=lambda trial: trial[0])
        fits = [
            (best_fit(query, song, frame), sound)
            for sigmas, sound, frame, song in trials[:_FINALISTS]
            if sigmas >= max(_PROMISING, 0.6 * trials[0][0])
        ]
        if fits and max(fits)[0].sigmas >= SURE:
            fit, sound = max(fits)
            return Match(sound, fit.offset, fit.sigmas / (fit.sigmas + SURE), query.speed)
    return None


def _first_look(query: Query, song: Fingerprint, frame: int) -> float:
    return max(_sigmas(phase.evidence_for(song, frame)[1]) for phase in query.phases)


def _sigmas(evidence: Floats) -> float:
    """How far the sum is above chance, if every peak were independent of the others."""
    return float(evidence.sum() / np.sqrt(np.square(evidence).sum() + 1e-6))


def best_fit(query: Query, song: Fingerprint, near_frame: int) -> Fit:
    """Slide the clip along the song. The other places show what chance is for this clip and this song."""
    length = query.phases[0].frame_count
    first = max(-length + 1, near_frame - _SEARCH_FRAMES)
    end = max(first + 1, min(song.frame_count, near_frame + _SEARCH_FRAMES))
    sums = np.stack([phase.sums_along(song, first, end) for phase in query.phases])
    which, column = np.unravel_index(np.argmax(sums), sums.shape)
    phase, frame = query.phases[which], first + int(column)
    evidence = phase.evidence_for(song, frame)[1]
    chance = 1.4826 * float(np.median(np.abs(sums - np.median(sums))))  # a deviation that repeats leave alone
    independent = float(np.sqrt(np.square(evidence).sum()))
    return Fit(float(evidence.sum()) / max(chance, independent, 1e-3), frame * HOP_S + phase.lead_s)
