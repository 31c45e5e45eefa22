"""Cuts a pitch track into notes, weighing steps in pitch against the evidence that a note begins."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from analysis.arrays import Floats, runs_of
from analysis.singing.pitch import HOP_S, PitchTrack
from analysis.singing.types import Note

_SHORTEST = 9  # frames
_TAIL = 3  # frames by which the last note of a stretch may fall short, since a fading voice loses its pitch
_DROPOUT = 6  # frames; a note goes on through a gap this short, unless another begins
_LONGEST_STRETCH = 6000  # frames searched at once, which bounds the memory when nothing pauses for breath

_GRID = 0.25  # semitones between the pitches that a note is tried at
_SLACK, _FAR = 0.3, 1.5  # semitones off the note's pitch: free, and as bad as it gets
_PITCH_WEIGHT = 0.4  # log odds for a frame a semitone off
_LEAST_TRUST = 0.2  # in the pitch of a consonant
_CUT_COST = 1.0  # log odds
_LEAST_ODDS = -5.0  # a plain step in pitch starts a note, whatever the network says
_RISE_WEIGHT = 0.1  # log odds for each decibel gained in 70 ms
_LEAST_WITHIN = 0.3  # a sound less likely than this to be a note is a consonant, a breath or an echo

_LEAD = 15  # frames that a voiced consonant may sound before its vowel
_LEAD_COST = 0.3  # log odds for skipping one of them at the start of a stretch
_DIP_DB = 4  # a consonant ends with at least this rise in 40 ms
_FAINT_DB = 12  # a sound this far below what follows it is not yet the vowel
_PULL, _MOST_PULL = 0.5, 4  # the share of a consonant on its pitch that a note takes; at most, in frames
_LATENESS = 1  # frames by which cuts trail the true starts

_SETTLING = 0.15  # the share of a note in which its pitch comes to count in full
_SWING = 0.7  # semitones; pitch further than this from a note's median pulls no harder


def cut_notes(track: PitchTrack, onset_odds: Floats, within_odds: Floats) -> Iterator[Note]:
    """The odds are logarithms, for each frame: that a note begins at it, and that it lies within one."""
    within = 0.5 + 0.5 * np.tanh(within_odds / 2)
    level_db = np.pad(track.level_db, (4, 3), mode="edge")
    rise_db = (level_db[7:] - level_db[:-7]).clip(0, 8)
    odds = np.maximum(onset_odds, _LEAST_ODDS) + _RISE_WEIGHT * rise_db
    voiced = np.isfinite(track.midi)
    trust = voiced * np.maximum(within, _LEAST_TRUST)
    weight = trust * 10 ** (track.level_db / 40)
    for first, last in _stretches(voiced, onset_odds):
        midi = np.nan_to_num(track.midi[first:last], nan=float(track.midi[first]))
        cuts = [first + cut for cut in _cuts(midi, trust[first:last], odds[first:last])]
        cuts[0] = _vowel_start(odds, first, cuts[1])
        cuts[:-1] = [_past_consonant(track.level_db, start, end) for start, end in pairwise(cuts)]
        if len(cuts) > 2 and cuts[1] - cuts[0] < _SHORTEST:  # only the way into the next note
            del cuts[0]
        spans = [
            (start, end)
            for start, end in pairwise(cuts)
            if voiced[start:end].sum() > _TAIL
            and (within[start:end].mean() > _LEAST_WITHIN or onset_odds[start] > 0)
        ]
        pitches = [_held_pitch(track.midi[start:end], weight[start:end]) for start, end in spans]
        yield from _timed(spans, pitches, track.midi)


def _timed(spans: list[tuple[int, int]], pitches: list[float], midi: Floats) -> Iterator[Note]:
    """A note is heard a little before its vowel when the consonant already carries its pitch."""
    edges = np.array(spans, float).reshape(-1, 2)
    for index, (start, _) in enumerate(spans):
        if index and spans[index - 1][1] == start:
            before = midi[max(spans[index - 1][0], start - _LEAD) : start]
            arrived = np.abs(before - pitches[index]) + _SLACK < np.abs(before - pitches[index - 1])
            edges[index - 1, 1] = edges[index, 0] = start - min(_PULL * arrived.sum(), _MOST_PULL)
    for (start_s, end_s), pitch in zip(
        ((edges - _LATENESS).clip(0) * HOP_S).round(3).tolist(), pitches, strict=True
    ):
        yield Note(start_s, end_s, pitch)


def _stretches(voiced: NDArray[np.bool_], onset_odds: Floats) -> Iterator[tuple[int, int]]:
    """The runs of voice that are long enough for a note, joined across dropouts."""
    joined = voiced.copy()
    for first, last in runs_of(~voiced):
        if (
            first
            and last < len(voiced)
            and last - first <= _DROPOUT
            and onset_odds[first : last + 5].max() < -1
        ):
            joined[first:last] = True
    for first, last in runs_of(joined):
        while last - first > _LONGEST_STRETCH:
            middle = first + _LONGEST_STRETCH // 4
            cut = middle + int(onset_odds[middle : middle + _LONGEST_STRETCH // 2].argmax())
            yield first, cut
            first = cut
        if last - first >= _SHORTEST - 2:
            yield first, last


def _vowel_start(odds: Floats, first: int, end: int) -> int:
    """Where the note begins whose voice begins at `first`."""
    tried = odds[first : min(first + _LEAD, end - _SHORTEST // 2)]
    return first + int(np.argmax(np.maximum(tried, -3) - _LEAD_COST * np.arange(len(tried))))


def _past_consonant(level_db: Floats, start: int, end: int) -> int:
    """Move a cut from the near side of a dip in level to the far side, where the vowel is."""
    ahead = level_db[start : min(start + _LEAD, end - _SHORTEST // 2)]
    if len(ahead) < _SHORTEST:
        return start
    rises = ahead[4:] - ahead[:-4]
    steepest = int(rises.argmax())
    falling = level_db[max(0, start - 3)] - ahead[2] > _DIP_DB / 2
    faint = ahead[: steepest + 1].max() < ahead.max() - _FAINT_DB
    return start + steepest + 2 if rises[steepest] > _DIP_DB and (falling or faint) else start


def _cuts(midi: Floats, trust: Floats, onset_odds: Floats) -> list[int]:
    """The cheapest way to cover a stretch with level notes: their starts, and the last one's end."""
    midi, trust = np.pad(midi, (0, _TAIL), mode="edge"), np.pad(trust, (0, _TAIL))
    onset_odds = np.pad(onset_odds, (0, _TAIL), mode="edge")
    grid = np.arange(midi.min(), midi.max() + _GRID, _GRID)
    count = len(midi)
    misfit = np.zeros((count + 1, len(grid)))
    np.cumsum(
        _PITCH_WEIGHT * trust[:, None] * (np.abs(midi[:, None] - grid) - _SLACK).clip(0, _FAR),
        0,
        out=misfit[1:],
    )
    # Two cuts must not both profit from one broad peak of the odds.
    nearby = sliding_window_view(np.pad(onset_odds, 4, mode="edge"), 9).max(1)
    onset_odds = np.where(onset_odds < nearby, np.minimum(onset_odds, 0), onset_odds)
    best, came_from = np.full(count + 1, np.inf), np.zeros(count + 1, int)
    opened, opened_at = np.zeros(len(grid)), np.zeros(len(grid), int)
    for end in range(_SHORTEST, count + 1):
        start = end - _SHORTEST
        fresh = best[start] + _CUT_COST - onset_odds[start] - misfit[start]
        opened_at[fresh < opened] = start
        np.minimum(opened, fresh, out=opened)
        totals = opened + misfit[end]
        choice = totals.argmin()
        best[end], came_from[end] = totals[choice], opened_at[choice]
    cuts = [count]
    while cuts[-1]:
        cuts.append(int(came_from[cuts[-1]]))
    return [*cuts[:0:-1], count - _TAIL]


def _held_pitch(midi: Floats, weight: Floats) -> float:
    """The centre of the note's vibrato, in which a scoop or a fall counts for little."""
    heard = np.isfinite(midi)
    weight = (weight * np.minimum(1, (np.arange(len(midi)) + 1) / (_SETTLING * len(midi))))[heard]
    midi = midi[heard]
    order = np.argsort(midi)
    running = np.cumsum(weight[order])
    median = midi[order[np.searchsorted(running, running[-1] / 2)]]
    return float(median + np.average((midi - median).clip(-_SWING, _SWING), weights=weight))
