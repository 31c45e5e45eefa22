"""Proposes songs for a clip that plays at another speed or pitch, from the same index as for a plain one."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from analysis.arrays import Floats, Ints, distinct, spread
from analysis.identify.change import Change
from analysis.identify.index import SongIndex
from analysis.identify.landmarks import Landmarks, pair_peaks
from analysis.identify.query import Query
from analysis.identify.spectrum import BINS

_LEAST_VOTES = 4
_SLACK_FRAMES = 1  # between alignments that vote together, since no rung of a ladder is exact
_SCATTER = 0x9E3779B1  # spreads the timeline's parts over 32 bits


class Lead(NamedTuple):
    votes: int
    sound: str
    frame: int  # of the song, at the clip's first frame
    change: Change


def leads_among(
    song_index: SongIndex,
    clip: Query,
    changes: Sequence[Change],
    peaks_a_block: int,
    fan_out: int,
    lowest_bin: int,
) -> list[Lead]:
    """The best place under each of some neighbouring changes. They share a spectrogram and a look-up."""
    middle = changes[len(changes) // 2]
    frames, bins = clip.undone(middle, phases=1).phases[0].exact_peaks(peaks_a_block)
    each = [
        _landmarks(
            frames * (change.speed / middle.speed), bins * (middle.pitch / change.pitch), fan_out, lowest_bin
        )
        for change in changes
    ]
    hashes = distinct(np.concatenate([landmarks.hashes for landmarks in each]))
    alignments: list[list[Ints]] = [[np.empty(0, np.int64)] for _ in changes]
    places = [np.searchsorted(hashes, landmarks.hashes) for landmarks in each]
    for which, positions in song_index.postings(hashes):
        counts = np.bincount(which, minlength=len(hashes))
        firsts = np.cumsum(counts) - counts
        for landmarks, place, found in zip(each, places, alignments, strict=True):
            held = np.flatnonzero(counts[place])
            landmark, posting = spread(firsts[place[held]], counts[place[held]])
            found.append(positions[posting] - landmarks.frames[held][landmark])
    leads = []
    for change, found in zip(changes, alignments, strict=True):
        votes, position = _most_agreed(np.concatenate(found))
        if votes and (located := song_index.locate(position)):
            leads.append(Lead(votes, located[0], position - located[1], change))
    return leads


def _landmarks(frames: Floats, bins: Floats, fan_out: int, lowest_bin: int) -> Landmarks:
    cells = distinct((np.rint(frames) * BINS + np.rint(bins))[bins < BINS - 1].astype(np.int64))
    return pair_peaks(*np.divmod(cells, BINS), fan_out=fan_out, lowest_bin=lowest_bin)


def _most_agreed(alignments: Ints) -> tuple[int, int]:
    """The most votes for one position, and that position; no votes if there are too few."""
    # Half the bits sort in half the time. The few places that then coincide only add a stray vote.
    folded = (alignments + (alignments >> 32) * _SCATTER).astype(np.uint32)
    ordered, reach = np.sort(folded), _LEAST_VOTES - 1
    firsts = np.flatnonzero(ordered[reach:] - ordered[: max(0, len(ordered) - reach)] <= _SLACK_FRAMES)
    if not len(firsts):
        return 0, 0
    votes = np.searchsorted(ordered, ordered[firsts] + _SLACK_FRAMES, "right") - firsts
    best = int(votes.argmax())
    return int(votes[best]), int(alignments[np.argmax(folded == ordered[firsts[best] + votes[best] // 2])])
