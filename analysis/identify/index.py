"""What the matcher needs of an index, and how it proposes songs from one."""

from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple, Protocol

import numpy as np

from analysis.arrays import Ints, distinct, spread
from analysis.identify.fingerprint import Fingerprint
from analysis.identify.landmarks import Landmarks

GAP_FRAMES = 1024  # before each song on the timeline, so that a clip may begin 30 s before its song


class SongIndex(Protocol):
    """Songs laid one after another on a timeline of frames, each behind a gap of GAP_FRAMES."""

    frame_count: int  # of the whole timeline

    def postings(self, hashes: Ints) -> Iterator[tuple[Ints, Ints]]:
        """Yield batches of (index into `hashes`, position). `hashes` is sorted, as each batch is."""

    def locate(self, position: int) -> tuple[str, int] | None:
        """The sound whose frames or gap hold a position, and the position of its first frame."""

    def fingerprint(self, sound: str) -> Fingerprint: ...


class Proposal(NamedTuple):
    sound: str
    frame: int  # of the song, at the query's first frame
    votes: int


def propose(
    song_index: SongIndex, landmarks: Landmarks, *, most: int, least_votes: int, each: int = 1
) -> list[Proposal]:
    """The songs on which most landmarks agree, best first, at the best `each` alignments of each."""
    span = int(landmarks.frames.max(initial=0)) + 1
    hashes, frames = np.divmod(distinct(landmarks.hashes * span + landmarks.frames), span)
    firsts = np.flatnonzero(np.diff(hashes, prepend=-1))
    counts = np.diff(firsts, append=len(hashes))
    alignments = [np.empty(0, np.int64)]
    for which, positions in song_index.postings(hashes[firsts]):
        posting, landmark = spread(firsts[which], counts[which])
        alignments.append(positions[posting] - frames[landmark])
    ordered = np.concatenate(alignments)
    ordered.sort()
    reach = least_votes - 1
    agreed = distinct(ordered[reach:][ordered[reach:] == ordered[: max(0, len(ordered) - reach)]])
    votes = np.searchsorted(ordered, agreed, "right") - np.searchsorted(ordered, agreed)
    proposals = []
    times_seen: Counter[str] = Counter()
    for best in np.argsort(-votes, kind="stable")[: 20 * most]:  # a song repeats, and so comes up often
        if place := song_index.locate(int(agreed[best])):
            sound, start = place
            times_seen[sound] += 1
            if len(times_seen) > most:
                break
            if times_seen[sound] <= each:
                proposals.append(Proposal(sound, int(agreed[best]) - start, int(votes[best])))
    return proposals
