"""The library's fingerprints, on disk. They belong to the sound, so moving or retagging a file keeps them."""

import logging
import sqlite3
import threading
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import closing, suppress
from pathlib import Path
from typing import TypeVar

import numpy as np

from analysis.arrays import Floats, Ints
from analysis.identify.duplicates import copies_of
from analysis.identify.fingerprint import VERSION, Fingerprint
from analysis.identify.index import GAP_FRAMES, SongIndex
from analysis.identify.matcher import Search, match_clip
from analysis.identify.types import Match
from player.library.caches import postings
from player.library.database import DamagedDatabase, address_of, database_files, exclusively, explained
from player.library.home import Home

_log = logging.getLogger(__name__)

Result = TypeVar("Result")

_SCHEMA = [
    """CREATE TABLE songs (
        id INTEGER PRIMARY KEY, sound TEXT NOT NULL UNIQUE, segment INTEGER NOT NULL,
        start INTEGER NOT NULL, frames INTEGER NOT NULL, postings INTEGER NOT NULL)""",
    "CREATE INDEX songs_by_place ON songs (segment, start)",
    "CREATE TABLE peaks (song INTEGER PRIMARY KEY, duration REAL NOT NULL, packed BLOB NOT NULL)",
    """CREATE TABLE segments (
        id INTEGER PRIMARY KEY AUTOINCREMENT,
        frames INTEGER NOT NULL, postings INTEGER NOT NULL, open_bits INTEGER NOT NULL)""",
    "CREATE TABLE buckets (id INTEGER PRIMARY KEY, postings BLOB NOT NULL)",
]
_BUSY_TIMEOUT_S = 120.0  # another process may be merging the whole index
_LEAST_ALIVE = 0.9  # of a segment's postings; below it, the segment is rewritten without the rest


def index_path(home: Home) -> Path:
    return home.cache / "fingerprints.sqlite"


class FingerprintIndex:
    """Each call has its own connection and transaction, so a query never waits for a scan.

    A damaged index, or one of another version, starts again empty. Other failures raise StorageError.
    """

    def __init__(self, home: Home) -> None:
        self.path = index_path(home)
        self._lock = threading.Lock()
        self._keeper: sqlite3.Connection | None = None  # while it is open, the others close without a sync

    def sounds(self) -> set[str]:
        return self._run(lambda connection: set(_sounds(connection)))

    def add(self, sound: str, fingerprint: Fingerprint) -> None:
        """A sound that is already there stays as it is."""
        self.add_all({sound: fingerprint})

    def add_all(self, fingerprints: Mapping[str, Fingerprint]) -> None:
        """As `add`, but in one transaction and with less merging."""

        def insert(connection: sqlite3.Connection) -> None:
            known = "SELECT 1 FROM songs WHERE sound = ?"
            new = [
                item for item in fingerprints.items() if not connection.execute(known, item[:1]).fetchall()
            ]
            if not new:
                return
            _insert_segment(connection, new)
            postings.merge_small_segments(connection)
            _release_free_pages(connection, beyond=0.05)

        self._run(insert, writing=True)

    def keep_only(self, sounds: set[str]) -> None:
        def remove(connection: sqlite3.Connection) -> None:
            songs = connection.execute("SELECT id, sound FROM songs").fetchall()
            gone = [(song,) for song, sound in songs if sound not in sounds]
            connection.executemany("DELETE FROM songs WHERE id = ?", gone)
            connection.executemany("DELETE FROM peaks WHERE song = ?", gone)
            alive = dict(connection.execute("SELECT segment, sum(postings) FROM songs GROUP BY segment"))
            for segment in postings.segments(connection):
                if alive.get(segment.id, -1) < _LEAST_ALIVE * segment.postings:
                    postings.merge(connection, [segment])
            _release_free_pages(connection, beyond=0)
            connection.commit()
            connection.execute("PRAGMA busy_timeout = 0")  # if someone is reading, the file shrinks later
            connection.execute("PRAGMA wal_checkpoint(TRUNCATE)").fetchall()

        if self.sounds() - sounds:
            self._run(remove, writing=True)

    def match(self, samples: Floats, rate: int, *, search: Search = "both") -> Match | None:
        return self.read(lambda song_index: match_clip(song_index, samples, rate, search=search))

    def fingerprint(self, sound: str) -> Fingerprint | None:
        with suppress(KeyError):
            return self.read(lambda song_index: song_index.fingerprint(sound))
        return None

    def copies_of(self, sound: str) -> list[str]:
        with suppress(KeyError):  # a scan has just removed it
            return self.read(lambda song_index: copies_of(song_index, sound))
        return []

    def close(self) -> None:
        with self._lock:
            keeper, self._keeper = self._keeper, None
        if keeper:
            keeper.close()

    def read(self, action: Callable[[SongIndex], Result]) -> Result:
        return self._run(lambda connection: action(_Stored(connection, self.path)))

    def _run(self, action: Callable[[sqlite3.Connection], Result], *, writing: bool = False) -> Result:
        def attempt() -> Result:
            with explained(self.path), closing(self._connect()) as connection:
                connection.execute("BEGIN IMMEDIATE" if writing else "BEGIN")
                result = action(connection)
                connection.commit()
                return result

        try:
            return attempt()
        except DamagedDatabase:
            self.close()
        with exclusively(self.path.with_suffix(".reset-lock")):
            with suppress(DamagedDatabase):  # another process may have just replaced it
                return attempt()
            _log.warning("%s is damaged or out of date; the next scan will make it again", self.path)
            self.close()
            with explained(self.path):
                for file in reversed(database_files(self.path)):
                    file.unlink(missing_ok=True)
            return attempt()

    def _connect(self) -> sqlite3.Connection:
        with self._lock:
            if self._keeper is None or not self.path.exists():
                stale, self._keeper = self._keeper, None
                if stale:
                    stale.close()
                self._keeper = self._open()
        return self._open()

    def _open(self) -> sqlite3.Connection:
        self.path.parent.mkdir(parents=True, exist_ok=True)
        connection = sqlite3.connect(
            address_of(self.path), _BUSY_TIMEOUT_S, isolation_level=None, check_same_thread=False, uri=True
        )
        try:
            if not _version(connection):
                with exclusively(self.path.with_suffix(".lock")):
                    _create(connection)
            if _version(connection) != VERSION:
                raise DamagedDatabase.at(self.path)
            connection.execute("PRAGMA synchronous = NORMAL")
            connection.execute("PRAGMA journal_size_limit = 4000000")
        except BaseException:
            connection.close()
            raise
        return connection


def _version(connection: sqlite3.Connection) -> int:
    return int(connection.execute("PRAGMA user_version").fetchall()[0][0])


def _create(connection: sqlite3.Connection) -> None:
    if connection.execute("SELECT 1 FROM sqlite_master").fetchall():
        return
    connection.execute("PRAGMA auto_vacuum = INCREMENTAL")
    connection.execute("PRAGMA journal_mode = WAL").fetchall()
    connection.executescript(
        ";".join(["BEGIN IMMEDIATE", *_SCHEMA, f"PRAGMA user_version = {VERSION}", "COMMIT"])
    )


def _sounds(connection: sqlite3.Connection) -> list[str]:
    return [sound for (sound,) in connection.execute("SELECT sound FROM songs ORDER BY id")]


def _insert_segment(connection: sqlite3.Connection, songs: Sequence[tuple[str, Fingerprint]]) -> None:
    landmarks = [fingerprint.landmarks() for _, fingerprint in songs]
    hashes = np.concatenate([each.hashes for each in landmarks])
    frames = sum(GAP_FRAMES + fingerprint.frame_count for _, fingerprint in songs)
    segment = postings.new_segment(connection, frames, len(hashes))
    positions, start = [], GAP_FRAMES
    for (sound, fingerprint), own in zip(songs, landmarks, strict=True):
        row = (sound, segment.id, start, fingerprint.frame_count, len(own.hashes))
        song = connection.execute("INSERT INTO songs VALUES (NULL, ?, ?, ?, ?, ?)", row).lastrowid
        connection.execute(
            "INSERT INTO peaks VALUES (?, ?, ?)", (song, fingerprint.duration, fingerprint.to_bytes())
        )
        positions.append(own.frames + start)
        start += fingerprint.frame_count + GAP_FRAMES
    postings.write(connection, segment, hashes, np.concatenate(positions))


def _release_free_pages(connection: sqlite3.Connection, *, beyond: float) -> None:
    """Shrink the file, if more than this share of it is unused."""
    free, pages = (
        connection.execute(f"PRAGMA {name}_count").fetchall()[0][0] for name in ("freelist", "page")
    )
    if free > beyond * pages:
        connection.commit()
        connection.executescript("PRAGMA incremental_vacuum")  # execute() would stop after one page


class _Stored:
    """The index as the matcher reads it. A position is a segment's id above a position within it."""

    def __init__(self, connection: sqlite3.Connection, path: Path) -> None:
        self._connection = connection
        self._path = path
        self._segments = postings.segments(connection)
        self.frame_count = sum(segment.frames for segment in self._segments)

    def postings(self, hashes: Ints) -> Iterator[tuple[Ints, Ints]]:
        for segment in self._segments:
            try:
                for which, positions in postings.look_up(self._connection, segment, hashes):
                    yield which, positions + np.int64(segment.id << postings.POSITION_BITS)
            except (ValueError, TypeError) as error:
                raise DamagedDatabase.at(self._path) from error

    def locate(self, position: int) -> tuple[str, int] | None:
        segment, within = divmod(position, 1 << postings.POSITION_BITS)
        sql = """SELECT sound, start, frames FROM songs WHERE segment = ? AND start <= ?
            ORDER BY start DESC LIMIT 1"""
        for sound, start, frames in self._connection.execute(sql, (segment, within + GAP_FRAMES)).fetchall():
            if within < start + frames:  # otherwise the song that was here has been removed
                return sound, position - within + start
        return None

    def fingerprint(self, sound: str) -> Fingerprint:
        sql = "SELECT duration, packed FROM songs JOIN peaks ON song = id WHERE sound = ?"
        rows = self._connection.execute(sql, (sound,)).fetchall()
        if not rows:
            raise KeyError(sound)
        try:
            return Fingerprint.from_bytes(*rows[0])
        except (ValueError, TypeError) as error:
            raise DamagedDatabase.at(self._path) from error
