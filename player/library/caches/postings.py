"""The landmarks of the fingerprint index, packed in SQLite blobs.

A segment holds the landmarks of some songs, in one blob for each bucket of neighbouring hashes. A posting is
32 bits: the bits of the hash that its bucket leaves open, above a position on the segment's timeline. Each
new song is a segment, and small segments are merged, so adding stays cheap and a query reads only a few.
"""

import json
import sqlite3
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from analysis.arrays import Ints, distinct, spread
from analysis.identify.index import GAP_FRAMES
from analysis.identify.landmarks import HASH_BITS

POSITION_BITS = 32
_BUCKET_POSTINGS = 32  # at least, on average: smaller blobs cost space, and larger ones cost reading
_BATCH_POSTINGS = 1 << 20  # in memory during a merge
_BATCH_HASHES = 2048  # in memory during a query
_COMMON_EVERY_FRAMES = 30_000  # a hash that comes every 16 min of music costs much and tells little
_NEVER_TOO_COMMON = 200  # postings
_LEAST_MERGED = 4  # segments
_MOST_FRAMES = 1 << 26  # about 9,000 songs: merging more would keep other writers waiting


class Segment(NamedTuple):
    id: int
    frames: int  # the length of its timeline
    postings: int
    open_bits: int  # of a hash, in each posting

    @property
    def position_bits(self) -> int:
        return POSITION_BITS - self.open_bits

    def key(self, bucket: int) -> int:
        return self.id << HASH_BITS | bucket


def segments(connection: sqlite3.Connection) -> list[Segment]:
    """The largest first."""
    rows = connection.execute("SELECT id, frames, postings, open_bits FROM segments ORDER BY frames DESC, id")
    return [Segment(*row) for row in rows]


def new_segment(connection: sqlite3.Connection, frames: int, postings: int) -> Segment:
    bucket_bits = max(1, postings // _BUCKET_POSTINGS).bit_length() - 1
    open_bits = max(0, min(HASH_BITS - bucket_bits, POSITION_BITS - frames.bit_length()))
    sql = "INSERT INTO segments (frames, postings, open_bits) VALUES (?, ?, ?) RETURNING id"
    return Segment(
        connection.execute(sql, (frames, postings, open_bits)).fetchone()[0], frames, postings, open_bits
    )


def write(connection: sqlite3.Connection, segment: Segment, hashes: Ints, positions: Ints) -> None:
    """All the postings of a bucket must come in one call."""
    ordered = np.sort(hashes << segment.position_bits | positions)
    buckets = ordered >> POSITION_BITS
    firsts = np.flatnonzero(np.diff(buckets, prepend=-1))
    packed = ordered.astype("<u4").tobytes()
    blobs = (packed[4 * first : 4 * end] for first, end in pairwise([*firsts.tolist(), len(ordered)]))
    keys = (buckets[firsts] + segment.key(0)).tolist()
    connection.executemany("INSERT INTO buckets VALUES (?, ?)", zip(keys, blobs, strict=True))


def look_up(connection: sqlite3.Connection, segment: Segment, hashes: Ints) -> Iterator[tuple[Ints, Ints]]:
    """Yield batches of (index into the sorted `hashes`, position in the segment)."""
    sql = "SELECT buckets.id, postings FROM json_each(?) CROSS JOIN buckets ON buckets.id = value"
    too_common = max(_NEVER_TOO_COMMON, segment.frames // _COMMON_EVERY_FRAMES)
    for first in range(0, len(hashes), _BATCH_HASHES):
        wanted = hashes[first : first + _BATCH_HASHES]
        keys = distinct(wanted >> segment.open_bits) + segment.key(0)
        found = _unpack(segment, connection.execute(sql, (json.dumps(keys.tolist()),)).fetchall())
        starts = np.searchsorted(found, wanted << segment.position_bits)
        ends = np.searchsorted(found, wanted + 1 << segment.position_bits)
        counts = ends - starts
        which, hits = spread(starts, np.where((counts > 0) & (counts <= too_common), counts, 0))
        yield which + first, found[hits] & (1 << segment.position_bits) - 1


def _unpack(segment: Segment, rows: list[tuple[int, bytes]]) -> Ints:
    """Each posting as its whole hash above its position, in order."""
    if not rows:
        return np.empty(0, np.int64)
    keys, blobs = zip(*rows, strict=True)
    buckets = np.array(keys, np.int64) - segment.key(0)
    counts = np.fromiter(map(len, blobs), np.int64, len(blobs)) // 4
    found = np.repeat(buckets << POSITION_BITS, counts)
    found |= np.frombuffer(b"".join(blobs), "<u4")
    return found


def merge_small_segments(connection: sqlite3.Connection) -> None:
    """Merge a segment with all the smaller ones, once together they are twice its size."""
    ordered = segments(connection)
    for first in range(len(ordered) - _LEAST_MERGED + 1):
        frames = sum(segment.frames for segment in ordered[first:])
        if 3 * ordered[first].frames <= frames <= _MOST_FRAMES:
            merge(connection, ordered[first:])
            return


def merge(connection: sqlite3.Connection, old: Sequence[Segment]) -> None:
    """Replace segments by one, without the postings of songs that have gone."""
    sql = "SELECT id, start, frames, postings FROM songs WHERE segment = ? ORDER BY start"
    songs = [
        np.array(connection.execute(sql, (each.id,)).fetchall(), np.int64).reshape(-1, 4) for each in old
    ]
    ids, _, lengths, counts = np.concatenate(songs).T
    if len(ids):
        new_starts = np.cumsum(lengths + GAP_FRAMES) - lengths
        new = new_segment(connection, int(new_starts[-1] + lengths[-1]), int(counts.sum()))
        starts_of_each = np.split(new_starts, np.cumsum([len(each) for each in songs])[:-1])
        moves = [_Move(*move) for move in zip(old, songs, starts_of_each, strict=True) if len(move[1])]
        batch_bits = HASH_BITS - (4 * new.postings // _BATCH_POSTINGS).bit_length()
        step = 1 << max(batch_bits, new.open_bits, *(each.open_bits for each in old))
        for low in range(0, 1 << HASH_BITS, step):
            parts = [move.take(connection, low, low + step) for move in moves]
            write(connection, new, *(np.concatenate(column) for column in zip(*parts, strict=True)))
        connection.executemany(
            f"UPDATE songs SET segment = {new.id}, start = ? WHERE id = ?",
            zip(new_starts.tolist(), ids.tolist(), strict=True),
        )
    for each in old:
        connection.execute(
            "DELETE FROM buckets WHERE id >= ? AND id < ?", (each.key(0), each.id + 1 << HASH_BITS)
        )
        connection.execute("DELETE FROM segments WHERE id = ?", (each.id,))


class _Move:
    """Takes postings out of a segment, and gives them their positions on a new timeline."""

    def __init__(self, segment: Segment, songs: Ints, new_starts: Ints) -> None:
        self._segment = segment
        _, starts, lengths, _ = songs.T
        self._ends = starts + lengths
        self._starts = starts
        self._shifts = new_starts - starts
        # No two songs come within GAP_FRAMES of each other, so a table this coarse tells them apart.
        marks = np.arange(0, segment.frames + GAP_FRAMES, GAP_FRAMES)
        self._song_at = np.minimum(np.searchsorted(self._ends, marks, "right"), len(starts) - 1)

    def take(self, connection: sqlite3.Connection, low_hash: int, end_hash: int) -> tuple[Ints, Ints]:
        segment = self._segment
        keys = (segment.key(low_hash >> segment.open_bits), segment.key(end_hash - 1 >> segment.open_bits))
        rows = connection.execute(
            "SELECT id, postings FROM buckets WHERE id BETWEEN ? AND ?", keys
        ).fetchall()
        connection.execute("DELETE FROM buckets WHERE id BETWEEN ? AND ?", keys)  # so their pages are reused
        found = _unpack(segment, rows)
        positions = found & (1 << segment.position_bits) - 1
        songs = self._song_at.take(positions // GAP_FRAMES, mode="clip")
        alive = (positions >= self._starts[songs]) & (positions < self._ends[songs])
        return (found >> segment.position_bits)[alive], (positions + self._shifts[songs])[alive]
