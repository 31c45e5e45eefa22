"""What a scan knows about each file, and how it writes that down."""

import os
import sqlite3
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from analysis import limits
from analysis.errors import Crashed, FileError, TooLarge
from player.library.search import storable
from player.library.storage import Storage
from player.library.tracks import TAG_COLUMNS, path_from

Row = tuple[Any, ...]
Known = tuple[str, str, int]  # stamp; inode, as text since some file systems use all 64 bits; missing

_PAST_LIMIT, _POSTPONED = 1, 2  # values of set_aside
_COLUMNS = (
    *("path", "folder", "stamp", "inode", "size", "excerpt", "failure"),
    *("search", "title_key", "artist_key", "album_key", *TAG_COLUMNS),
)
_SAVE = f"""INSERT INTO tracks ({", ".join(_COLUMNS)}) VALUES ({", ".join("?" * len(_COLUMNS))})
    ON CONFLICT (path) DO UPDATE SET missing = 0, settled = 0,
    sound = iif(stamp = excluded.stamp, sound, NULL), set_aside = set_aside * (stamp = excluded.stamp),
    {", ".join(f"{column} = excluded.{column}" for column in _COLUMNS[2:])}"""


class ScannedFiles:
    def __init__(self, storage: Storage) -> None:
        self._storage = storage

    def known(self) -> dict[bytes, Known]:
        rows = self._storage.read("SELECT path, stamp, inode, missing FROM tracks")
        return {row[0]: row[1:] for row in rows}

    def save(self, rows: Sequence[Row]) -> None:
        if rows:
            self._storage.write(lambda connection: connection.executemany(_SAVE, rows))

    def set_missing(self, paths: Sequence[bytes], missing: bool) -> None:
        sql, rows = "UPDATE tracks SET missing = ? WHERE path = ?", [(missing, path) for path in paths]
        if rows:
            self._storage.write(lambda connection: connection.executemany(sql, rows))

    def merge(self, pairs: Sequence[tuple[bytes, bytes]]) -> None:
        """In each pair the first track turned out to be the second, which takes its place in playlists."""

        def replace(connection: sqlite3.Connection) -> None:
            for old, new in pairs:
                connection.execute("UPDATE entries SET path = ? WHERE path = ?", (new, old))
                connection.execute("DELETE FROM tracks WHERE path = ?", (old,))

        if pairs:
            self._storage.write_user_data(replace)

    def playable(self) -> list[tuple[Path, str | None]]:
        """The path and sound of each track that is not missing, known to fail or too large to analyse."""
        rows = self._storage.read(
            "SELECT path, sound FROM tracks WHERE NOT missing AND NOT set_aside AND +failure IS NULL"
        )
        return [(path_from(path), sound) for path, sound in rows]

    def record_sound(self, path: Path, stamp: str, sound: str, duration: float | None = None) -> None:
        """Does nothing if the track is of another `stamp`. `duration` replaces the header's guess."""
        sql = "UPDATE tracks SET sound = ?, duration = coalesce(?, duration) WHERE path = ? AND stamp = ?"
        values = (sound, duration, os.fsencode(path), stamp)
        self._storage.write(lambda connection: connection.execute(sql, values))

    def record_failure(self, error: FileError, stamp: str) -> None:
        """It is not tried again until it changes or, if the fault may be the machine's, `retry_postponed`.

        A track stays in the library unless it is bad or crashes the decoder.
        """
        stays = isinstance(error, TooLarge) or hasattr(error, "__notes__")  # the unexpected have a trace
        accident = stays or isinstance(error, Crashed)  # some libraries abort when memory runs out
        set_aside = _PAST_LIMIT if error.cause == limits.SONG.cause else _POSTPONED if accident else 0
        sql = "UPDATE tracks SET failure = ?, set_aside = ? WHERE path = ? AND stamp = ?"
        values = (None if stays else storable(error.cause), set_aside, os.fsencode(error.path), stamp)
        self._storage.write(lambda connection: connection.execute(sql, values))

    def retry_postponed(self) -> None:
        sql = "UPDATE tracks SET set_aside = 0, failure = NULL WHERE set_aside = ?"
        self._storage.write(lambda connection: connection.execute(sql, (_POSTPONED,)))
