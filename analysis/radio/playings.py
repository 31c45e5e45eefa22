"""Finds which known song is playing at a moment of a recording, how fast, and from when to when.

It compares peaks with peaks, so the recording's sound is not needed again.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from analysis.arrays import Ints, spread
from analysis.identify.fingerprint import Fingerprint
from analysis.identify.index import SongIndex, propose
from analysis.identify.landmarks import pair_peaks
from analysis.identify.spectrum import HOP_S
from analysis.radio.peaks import Peaks, StoredPeaks
from analysis.span import Span

PROBE_S = 12.0

_LEAST_VOTES = 8
_PLENTY_OF_VOTES = 40  # no other speed need be tried
_NEARBY_S = 40.0
_FURTHEST_S = 600.0  # a longer song is found again by a later probe
_DRIFT_FRAMES = 8
_SPEED_ERRORS = np.linspace(-0.006, 0.006, 61)
_CLEAR = 0.45  # of the recording's strong peaks are the song's: it is in front, not a bed under a voice
_PRESENT = 0.25  # of the song's strong peaks are in the recording: it is there, if faintly
_SHORTEST_CLEAR_S = 20.0
_EDGE_REACH_S = 10.0  # a fade or a held chord has few peaks: a song followed this near its edge reaches it


@dataclass(frozen=True)
class Playing:
    sound: str
    zero_s: float  # when, in the recording, the song's own 0:00 falls
    speed: float
    clear: Span  # where it is in front
    faint: Span  # the same with its fades, and any part that lies under other sound
    score: float  # the share of the recording's strong peaks, within `clear`, that are the song's


def playing_at(
    song_index: SongIndex, reels: StoredPeaks, start_s: float, speeds: Sequence[float]
) -> Playing | None:
    """Probe the PROBE_S from `start_s`. One of `speeds` must be within about 0.4% of the truth."""
    heard, pivot = reels.between(start_s, start_s + PROBE_S), round(start_s / HOP_S)
    strong = heard.where(heard.strong)
    proposals = []
    for speed in speeds:
        slowed = strong.slowed(speed, pivot)
        landmarks = pair_peaks(slowed.frames, slowed.bins, fan_out=4)
        proposals += [
            (each, speed) for each in propose(song_index, landmarks, most=2, least_votes=_LEAST_VOTES)
        ]
        if any(each.votes >= _PLENTY_OF_VOTES for each, _ in proposals):
            break
    best = {each.sound: (each, speed) for each, speed in sorted(proposals, key=lambda pair: pair[0].votes)}
    found = (
        _follow(each.sound, song_index.fingerprint(each.sound), reels, pivot, each.frame, speed)
        for each, speed in sorted(best.values(), key=lambda pair: -pair[0].votes)[:2]
    )
    return max(filter(None, found), key=lambda playing: playing.score * playing.clear.length, default=None)


def _follow(
    sound: str, song: Fingerprint, reels: StoredPeaks, pivot: int, frame: int, speed: float
) -> Playing | None:
    """`frame` is the song's frame at the recording's frame `pivot`."""
    known, reach_s = Peaks(song.frames, song.bins, song.strong), min(song.duration, _FURTHEST_S)
    heard = reels.between(pivot * HOP_S - reach_s, pivot * HOP_S + reach_s)
    strong = heard.where(heard.strong)
    nearby = strong.where(np.abs(strong.frames - pivot) < _NEARBY_S / HOP_S)
    frame, speed = _refine(nearby, known, pivot, frame, speed)
    # The probe may have matched another verse or chorus; over the whole song only the true place fits.
    _, lags = pairs_within(
        strong.slowed(speed, pivot), known.where(known.strong), -round(PROBE_S / HOP_S), song.frame_count
    )
    if not len(lags):
        return None
    frame = int(np.convolve(np.bincount(lags - lags.min()), [1, 1, 1], "same").argmax() + lags.min())
    frame, speed = _refine(strong, known, pivot, frame, speed)

    zero_s = (pivot - frame / speed) * HOP_S
    slowed = heard.slowed(speed, pivot)
    placed = Peaks(slowed.frames + frame, slowed.bins, slowed.strong)
    inside = placed.where(
        placed.strong & (placed.frames >= known.frames[0]) & (placed.frames <= known.frames[-1])
    )
    explained = found_in(inside, known)
    first, end = _best_run(explained - _CLEAR)
    if first == end:
        return None

    def recording_span(first_frame: int, last_frame: int) -> Span:
        return Span(float(zero_s + first_frame * HOP_S / speed), float(zero_s + last_frame * HOP_S / speed))

    clear = recording_span(inside.frames[first], inside.frames[end - 1])
    if clear.length < min(_SHORTEST_CLEAR_S, 0.8 * song.duration):
        return None
    faint = recording_span(*_with_fades(known, placed, inside.frames[first], inside.frames[end - 1]))
    return Playing(sound, zero_s, speed, clear, faint, float(explained[first:end].mean()))


def pairs_within(peaks: Peaks, among: Peaks, least: int, most: int, bin_step: int = 0) -> tuple[Ints, Ints]:
    """For each two peaks of one pitch whose lag is in a range: the index of the first, and the lag."""
    cells = np.sort((among.bins << 32) + among.frames)
    own = ((peaks.bins + bin_step) << 32) + peaks.frames
    starts = np.searchsorted(cells, own + least)
    which, other = spread(starts, np.searchsorted(cells, own + most, "right") - starts)
    return which, cells[other] - own[which]


def _refine(heard: Peaks, known: Peaks, pivot: int, frame: int, speed: float) -> tuple[int, float]:
    """The straight line through the most coincidences gives the exact speed and place."""
    slowed = heard.slowed(speed, pivot)
    which, lags = pairs_within(slowed, known, frame - _DRIFT_FRAMES, frame + _DRIFT_FRAMES)
    if not len(lags):
        return frame, speed
    best = (0, 0.0, frame, speed)
    for error in _SPEED_ERRORS:
        straightened = np.rint(lags - error * slowed.frames[which]).astype(np.int64)
        counts = np.bincount(straightened - straightened.min())
        best = max(
            best,
            (int(counts.max()), -abs(error), int(counts.argmax() + straightened.min()), speed * (1 + error)),
        )
    return best[2], float(best[3])


def found_in(peaks: Peaks, among: Peaks) -> NDArray[np.bool_]:
    """For each of `peaks`, whether one of `among` lies within a frame and a bin of it."""
    found = np.zeros(len(peaks.frames), bool)
    for bin_step in (-1, 0, 1):
        found[pairs_within(peaks, among, -1, 1, bin_step)[0]] = True
    return found


def _best_run(gains: NDArray[np.floating]) -> tuple[int, int]:
    """The first index, and the one after the last, of the run with the greatest sum."""
    sums = np.concatenate(([0], np.cumsum(gains)))
    end = int(np.argmax(sums - np.minimum.accumulate(sums)))
    return int(np.argmin(sums[: end + 1])), end


def _with_fades(known: Peaks, placed: Peaks, first: int, last: int) -> tuple[int, int]:
    """Widen the song's frames `first` to `last` for as long as enough of its strong peaks are heard."""
    strong = known.where(known.strong)
    gains = found_in(strong, placed) - _PRESENT
    edges = []
    for edge, outside, order in ((first, strong.frames < first, -1), (last, strong.frames > last, 1)):
        frames = np.concatenate(([edge], strong.frames[outside][::order]))
        reached = frames[np.argmax(np.concatenate(([0], np.cumsum(gains[outside][::order]))))]
        own_edge = known.frames[0 if order < 0 else -1]
        edges.append(int(own_edge if abs(own_edge - reached) * HOP_S <= _EDGE_REACH_S else reached))
    return edges[0], edges[1]
