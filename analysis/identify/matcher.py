"""Names a clip: landmarks propose songs, and each song's whole map of peaks confirms it or not."""

import math
from collections.abc import Callable, Iterable
from functools import cache
from typing import Literal, NamedTuple

import numpy as np

from analysis.arrays import Floats
from analysis.identify.change import PLAIN, ladders
from analysis.identify.fingerprint import Fingerprint
from analysis.identify.index import Proposal, SongIndex, propose
from analysis.identify.query import DISTANT, Phase, Query, sigmas_of
from analysis.identify.refit import Laid, refit
from analysis.identify.spectrum import HOP_S
from analysis.identify.types import Match
from analysis.identify.wide_search import leads_among

Search = Literal["plain", "wide", "both"]

_SURE = 7.5  # standard deviations above chance
_SHORTEST_S = 0.5
_LONGEST_S = 30.0
_PIECE_S = 10.5  # a longer clip is looked up piece by piece, until one names it
_MOST_PEAKS_A_BLOCK = 70
_SMALL_LIBRARY_FRAMES = 3_000_000  # about 350 songs
_PROPOSALS = 30
_PLACES = 100  # in one song
_FINALISTS = 3
_RIVAL = 0.6  # of the best first look: a song below it is not worth sliding along
_LEAST_VOTES = 3
_PROMISING = 4.5  # standard deviations
_REPEAT = 0.9  # of the best sum: another place above it may be the true one
_MOST_REPEATS = 16
_SEARCH_FRAMES = 10_000  # about 5 min either side of a proposal: all of a song, but not of a DJ's set

# For a clip at another speed or pitch
_SURE_CHANGED = 9.0  # more, since among so many changes some song's beat and chords will fit
_PROMISING_CHANGED = 6.0
_OBVIOUS = 13.0  # no further change need be tried
_BETTER = 1.05  # times the fit of the clip as it is
_SHORTEST_CHANGED_S = 3.0
_CHANGED_PIECE_S = 11.0
_CHANGED_PEAKS_A_BLOCK = 50
_CHANGED_FAN_OUT = 16
_CROWDED_BINS = 42  # left out for each step of sparseness
_LEADS = 3  # from each ladder
_MOST_RUNG_ERROR, _MOST_TEMPO_ERROR = 0.012, 0.11


class _Fit(NamedTuple):
    sigmas: float  # standard deviations above chance
    offset: float  # seconds


class _Trial(NamedTuple):
    sigmas: float  # at first look
    sound: str
    song: Fingerprint
    frame: int


def match_clip(song_index: SongIndex, samples: Floats, rate: int, *, search: Search = "both") -> Match | None:
    """Name a mono clip by its first 30 s: as it is, then at other speeds and pitches."""
    samples = samples[: round(_LONGEST_S * rate)]
    if len(samples) < _SHORTEST_S * rate:
        return None
    query = Query(samples, rate)
    match = None if search == "wide" else _plain_match(song_index, query)
    if match or search == "plain" or len(samples) < _SHORTEST_CHANGED_S * rate:
        return match
    is_long = len(samples) > _CHANGED_PIECE_S * rate
    return _changed_match(
        song_index, Query(samples[: round(_CHANGED_PIECE_S * rate)], rate) if is_long else query
    )


def _plain_match(song_index: SongIndex, query: Query) -> Match | None:
    fingerprint = cache(song_index.fingerprint)
    length, density = query.frame_count, round(_MOST_PEAKS_A_BLOCK / _sparseness(song_index))
    pieces = math.ceil(length * HOP_S / _PIECE_S)
    proposals: list[Proposal] = []
    for piece in range(pieces):
        landmarks = query.landmarks(length * piece // pieces, length * (piece + 1) // pieces, density)
        proposed = propose(song_index, landmarks, most=_PROPOSALS, least_votes=_LEAST_VOTES, each=_PLACES)
        proposals += proposed
        finalists = _finalists(query, {each.sound: each for each in reversed(proposed)}.values(), fingerprint)
        if match := _surest(_plain_or_nearly(query, trial) for trial in finalists):
            return match
    distant = query.heard_as(DISTANT)
    return _surest(_plain_or_nearly(distant, trial) for trial in _finalists(distant, proposals, fingerprint))


def _surest(matches: Iterable[Match | None]) -> Match | None:
    return max(filter(None, matches), key=lambda match: match.score, default=None)


def _sparseness(song_index: SongIndex) -> float:
    """Chance hits grow with the library and with the square of the clip's peaks, so the weakest give way."""
    return float(max(1, song_index.frame_count / _SMALL_LIBRARY_FRAMES) ** 0.25)


def _finalists(
    query: Query, proposals: Iterable[Proposal], fingerprint: Callable[[str], Fingerprint]
) -> list[_Trial]:
    looks = sorted(
        (_first_look(query, fingerprint(sound), frame), sound, frame) for sound, frame, _ in proposals
    )
    best = {sound: _Trial(sigmas, sound, fingerprint(sound), frame) for sigmas, sound, frame in looks}
    trials = sorted(best.values(), key=lambda trial: -trial.sigmas)[:_FINALISTS]
    return [trial for trial in trials if trial.sigmas >= max(_PROMISING, _RIVAL * trials[0].sigmas)]


def _plain_or_nearly(query: Query, trial: _Trial) -> Match | None:
    """Part of a clip at another tempo fits as it is, but at a wrong offset."""
    plain = _confirm(query, trial)
    laid = refit(query.phases[0].evidence, trial.song, trial.frame, PLAIN, _MOST_TEMPO_ERROR)
    if laid.change.simplest() == PLAIN or laid.sigmas < max(_PROMISING_CHANGED, _BETTER * trial.sigmas):
        return plain
    changed = _confirm_changed(query, trial.sound, trial.song, laid)
    return changed if changed and (not plain or changed.score > plain.score) else plain


def _changed_match(song_index: SongIndex, query: Query) -> Match | None:
    sparseness = _sparseness(song_index)
    density, fan_out = round(_CHANGED_PEAKS_A_BLOCK / sparseness), round(_CHANGED_FAN_OUT / sparseness**2)
    fingerprint = cache(song_index.fingerprint)
    fits: list[tuple[Laid, str]] = []
    for changes in ladders():
        leads = leads_among(
            song_index, query, changes, density, max(2, fan_out), round(_CROWDED_BINS * (sparseness - 1))
        )
        for _, sound, frame, change in sorted(leads, reverse=True)[:_LEADS]:
            laid = refit(query.phases[0].evidence, fingerprint(sound), frame, change, _MOST_RUNG_ERROR)
            fits.append((laid, sound))
        if fits and max(fits)[0].sigmas >= _OBVIOUS:
            break
    best = {sound: laid for laid, sound in sorted(fits) if laid.sigmas >= _PROMISING_CHANGED}
    for sound in sorted(best, key=lambda sound: -best[sound].sigmas)[:_FINALISTS]:
        if match := _confirm_changed(query, sound, fingerprint(sound), best[sound]):
            return match
    return None


def _confirm_changed(query: Query, sound: str, song: Fingerprint, laid: Laid) -> Match | None:
    # A lead at the end of its ladder may belong to the next, so the line is drawn again from further off.
    again = refit(query.phases[0].evidence, song, laid.frame, laid.change, _MOST_TEMPO_ERROR)
    return _confirm(
        query.undone(again.change.simplest()), _Trial(again.sigmas, sound, song, again.frame), _SURE_CHANGED
    )


def _confirm(query: Query, trial: _Trial, sure: float = _SURE) -> Match | None:
    fit, change = _best_fit(query, trial.song, trial.frame), query.change
    if fit.sigmas < sure:
        return None
    return Match(trial.sound, fit.offset, fit.sigmas / (fit.sigmas + _SURE), change.speed, change.semitones)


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
