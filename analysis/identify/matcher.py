"""Names a clip: landmarks propose songs, and each song's whole map of peaks confirms it or not."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from analysis.arrays import Floats
from analysis.identify.fingerprint import Fingerprint
from analysis.identify.index import SongIndex, propose
from analysis.identify.query import Phase, Query, sigmas_of
from analysis.identify.spectrum import HOP_S
from analysis.identify.types import Match

_SURE = 7.5  # standard deviations above chance
_SHORTEST_S = 0.5
_LONGEST_S = 30.0
_PIECE_S = 10.5  # a longer clip is looked up piece by piece, until one names it
_MOST_PEAKS_A_BLOCK = 70
_SMALL_LIBRARY_FRAMES = 3_000_000  # about 350 songs
_PROPOSALS = 30
_FINALISTS = 3
_RIVAL = 0.6  # of the best first look: a song below it is not worth sliding along
_LEAST_VOTES = 3
_PROMISING = 4.5  # standard deviations
_REPEAT = 0.9  # of the best sum: another place above it may be the true one
_MOST_REPEATS = 16
_SEARCH_FRAMES = 10_000  # about 5 min either side of a proposal: all of a song, but not of a DJ's set


class _Fit(NamedTuple):
    sigmas: float  # standard deviations above chance
    offset: float  # seconds


class _Trial(NamedTuple):
    sigmas: float  # at first look
    sound: str
    song: Fingerprint
    frame: int


def match_clip(song_index: SongIndex, samples: Floats, rate: int) -> Match | None:
    """Name a mono clip by its first 30 s."""
    samples = samples[: round(_LONGEST_S * rate)]
    if len(samples) < _SHORTEST_S * rate:
        return None
    query = Query(samples, rate)
    pieces = math.ceil(len(samples) / rate / _PIECE_S)
    for piece in range(pieces):
        trials = sorted(_trials(song_index, query, piece, pieces), key=lambda trial: -trial.sigmas)
        finalists = [trial for trial in trials[:_FINALISTS] if trial.sigmas >= _RIVAL * trials[0].sigmas]
        if matches := [match for trial in finalists if (match := _confirm(query, trial))]:
            return max(matches, key=lambda match: match.score)
    return None


def _trials(song_index: SongIndex, query: Query, piece: int, pieces: int) -> Iterator[_Trial]:
    length = query.frame_count
    # Chance hits grow with the library and with the square of the clip's peaks, so the weakest give way.
    density = round(_MOST_PEAKS_A_BLOCK / max(1, song_index.frame_count / _SMALL_LIBRARY_FRAMES) ** 0.25)
    landmarks = query.landmarks(length * piece // pieces, length * (piece + 1) // pieces, density)
    for sound, frame, _ in propose(song_index, landmarks, most=_PROPOSALS, least_votes=_LEAST_VOTES):
        song = song_index.fingerprint(sound)
        if (sigmas := _first_look(query, song, frame)) >= _PROMISING:
            yield _Trial(sigmas, sound, song, frame)


def _confirm(query: Query, trial: _Trial) -> Match | None:
    fit = _best_fit(query, trial.song, trial.frame)
    if fit.sigmas < _SURE:
        return None
    return Match(trial.sound, fit.offset, fit.sigmas / (fit.sigmas + _SURE))


def _first_look(query: Query, song: Fingerprint, frame: int) -> float:
    return max(sigmas_of(phase.evidence_for(song, frame)) for phase in query.phases)


def _best_fit(query: Query, song: Fingerprint, near_frame: int) -> _Fit:
    """Slide the clip along the song. The other places show what chance is for this clip and this song."""
    length = query.frame_count
    first = max(-length + 1, near_frame - _SEARCH_FRAMES)
    end = max(first + 1, min(song.frame_count, near_frame + _SEARCH_FRAMES))
    sums = np.stack([phase.sums_along(song, first, end) for phase in query.phases])
    which, column = np.unravel_index(np.argmax(sums), sums.shape)
    phase, frame = query.phases[which], first + int(column)
    evidence = phase.evidence_for(song, frame)
    places = sums.max(axis=0)
    best = np.argsort(-places)[:_MOST_REPEATS]
    rivals = first + best[places[best] >= _REPEAT * places.max()]
    if len(rivals) and np.ptp(rivals) > 2 and sigmas_of(evidence) >= _SURE:
        phase, frame = _closest_repeat(query, song, rivals.tolist())
    observed = 1.4826 * float(np.median(np.abs(sums - np.median(sums))))  # a deviation, blind to repeats
    independent = float(np.sqrt(np.square(evidence).sum())) + 1e-3
    # The observed one overstates chance for the right song, whose other bars do resemble the clip.
    chance = math.sqrt(independent * max(independent, observed))
    return _Fit(float(evidence.sum()) / chance, frame * HOP_S + phase.lead_s)


def _closest_repeat(query: Query, song: Fingerprint, frames: list[int]) -> tuple[Phase, int]:
    """Repeats of a loop differ less than two framings of one do, so each gets its best framing."""
    nearby = sorted({frame + step for frame in frames for step in (-1, 0, 1)})
    trials = [(phase, frame) for phase in query.fine_phases for frame in nearby]
    return max(trials, key=lambda trial: trial[0].peaks_shared(song, trial[1]))
