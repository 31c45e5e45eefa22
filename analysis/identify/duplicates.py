"""Finds copies of a recording: the index proposes pairs, and their peaks must agree throughout."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from analysis.arrays import Floats
from analysis.identify.fingerprint import Fingerprint
from analysis.identify.index import SongIndex, propose
from analysis.identify.landmarks import Landmarks
from analysis.identify.spectrum import BINS, HOP_S

VERSION = 1  # raise it when the same fingerprints would get other copies

_PROBES = 500  # landmarks looked up for each song
_PROPOSALS = 12  # songs
_ALIGNMENTS = 4  # of each: in music made of loops, the true one need not get most votes
_LEAST_VOTES = 8
_STRETCH_FRAMES = 64  # about 2 s
_LEAST_PEAKS = 20  # in a stretch, for it to be judged
_AGREEING = 0.82  # of a stretch's strong peaks
_MOST_DIFFERING = 0.06  # of the stretches
_LEAST_OVERLAP = 0.85  # of the shorter song's strong peaks
_LEAST_OVERLAP_OF_LONGER = 0.5
_LONGEST_LEAD_IN_S = 30.0  # of sound that only one of the two has


class _Agreement(NamedTuple):
    shares: Floats  # of the peaks that were found, in each stretch
    overlap: float  # the share of the peaks that lie where the other song has sound
    extra_s: float  # of sound that lies outside it


def copies_of(song_index: SongIndex, sound: str) -> list[str]:
    """Other sounds that are the same recording. Of very many copies, only some: `grouped` joins them up."""
    song = song_index.fingerprint(sound)
    copies: list[str] = []
    probes, lead = _probes(song)
    proposals = propose(song_index, probes, most=_PROPOSALS, least_votes=_LEAST_VOTES, each=_ALIGNMENTS)
    for other, frame, _ in proposals:
        if other not in (sound, *copies) and _same_recording(
            song, song_index.fingerprint(other), frame - lead
        ):
            copies.append(other)
    return copies


def songs_holding(song_index: SongIndex, song: Fingerprint) -> Iterator[str]:
    """The sounds that are this recording, or that it is an excerpt of."""
    probes, lead = _probes(song)
    for other, frame, _ in propose(
        song_index, probes, most=_PROPOSALS, least_votes=_LEAST_VOTES, each=_ALIGNMENTS
    ):
        whole = song_index.fingerprint(other)
        ours, theirs = _agreement(song, whole, frame - lead), _agreement(whole, song, lead - frame)
        # A fade hides the whole song's peaks from the stretch at each end.
        if ours.overlap >= _LEAST_OVERLAP and _agrees(ours.shares[1:-1]) and _agrees(theirs.shares[1:-1]):
            yield other


def grouped(copies: Mapping[str, Sequence[str]]) -> list[list[str]]:
    """Sorted groups of two or more, from each sound's copies. A copy that is not itself a key is left out."""
    groups: dict[str, list[str]] = {}
    for sound, others in copies.items():
        for other in others:
            ours, theirs = groups.get(sound, [sound]), groups.get(other, [other])
            if other in copies and other not in ours:
                groups.update(dict.fromkeys(ours + theirs, sorted(ours + theirs)))
    return sorted(group for sound, group in groups.items() if sound == group[0])


def _probes(song: Fingerprint) -> tuple[Landmarks, int]:
    """Landmarks from all over the song, counted from a frame that a copy with less lead-in still has."""
    hashes, frames = song.landmarks()
    lead = int(frames[0]) if len(frames) else 0
    step = max(1, len(hashes) // _PROBES)
    return Landmarks(hashes[::step], frames[::step] - lead), lead


def _same_recording(one: Fingerprint, other: Fingerprint, shift: int) -> bool:
    """`shift` is the frame of `other` at the first frame of `one`."""
    both = _agreement(one, other, shift), _agreement(other, one, -shift)
    less_overlap, more_overlap = sorted(each.overlap for each in both)
    if more_overlap < _LEAST_OVERLAP or less_overlap < _LEAST_OVERLAP_OF_LONGER:
        return False
    if max(each.extra_s for each in both) > _LONGEST_LEAD_IN_S:
        return False
    return all(_agrees(each.shares) for each in both)


def _agrees(shares: Floats) -> bool:
    return bool(len(shares) and np.mean(shares < _AGREEING) <= _MOST_DIFFERING)


def _agreement(one: Fingerprint, other: Fingerprint, shift: int) -> _Agreement:
    """Look for the strong peaks of `one` among all those of `other`."""
    frames, bins = one.frames[one.strong] + shift, one.bins[one.strong]
    if not len(frames) or not len(other.frames):
        return _Agreement(np.empty(0), 0.0, 0.0)
    inside = (frames >= other.frames[0] - 1) & (frames <= other.frames[-1] + 1)
    extra_s = len(set((frames[~inside] // _STRETCH_FRAMES).tolist())) * _STRETCH_FRAMES * HOP_S
    frames, bins = frames[inside], bins[inside]
    cells = other.frames * BINS + other.bins
    found = np.zeros(len(frames), bool)
    for step in range(-2, 3):  # a held note's peak wanders when the frames fall differently
        wanted = (frames + step) * BINS + bins
        found |= np.searchsorted(cells, wanted + 2) > np.searchsorted(cells, wanted - 1)
    stretches = (frames + 1) // _STRETCH_FRAMES
    counts = np.bincount(stretches)
    judged = counts >= _LEAST_PEAKS
    return _Agreement(np.bincount(stretches, found)[judged] / counts[judged], float(inside.mean()), extra_s)
