"""What a scan knows about each file, and how it writes that down."""

import os
import sqlite3
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from analysis import limits
from analysis.errors import Crashed, FileError, TooLarge
from analysis.parts import file_of
from player.library.search import storable
from player.library.storage import Storage
from player.library.tracks import path_from

Row = tuple[Any, ...]
# Stamp; inode, as text since some file systems use all 64 bits; missing; the stamps of the cue sheets
Known = tuple[str, str, int, str]

HIDDEN = ""  # in place of a failure: it is sound but no track, being a saved clip or divided by a cue sheet
COLUMNS = (
    *("path", "whole", "folder", "stamp", "inode", "size", "sheets", "excerpt", "failure"),
    *("search", "title_key", "place", "format", "title", "duration", "track", "disc", "year", "side"),
    *("track_gain_db", "album_gain_db", "peak", "artist", "artists", "album", "album_artist", "genre"),
    *("compilation", "artist_key", "artist_keys", "album_key", "album_name", "genre_key"),
)

_PAST_LIMIT, _POSTPONED = 1, 2  # values of set_aside
_IF_CHANGED = {"sound": "NULL", "tempo": "NULL", "chorus_s": "NULL", "set_aside": "0"}
_SAVE = f"""INSERT INTO tracks (added, {", ".join(COLUMNS)})
    VALUES (strftime('%s'), {", ".join("?" * len(COLUMNS))})
    ON CONFLICT (path) DO UPDATE SET missing = 0, settled = 0,
    {", ".join(f"{name} = iif(stamp = excluded.stamp, {name}, {new})" for name, new in _IF_CHANGED.items())},
    {", ".join(f"{name} = excluded.{name}" for name in COLUMNS[3:] if name != "duration")},
    duration = iif(stamp = excluded.stamp AND sound IS NOT NULL, duration, excluded.duration)"""


class ScannedFiles:
    def __init__(self, storage: Storage) -> None:
        self._storage = storage

    def known(self) -> dict[bytes, Known]:
        rows = self._storage.read(
            "SELECT path, stamp, inode, missing, sheets FROM tracks WHERE whole IS NULL"
        )
        return {row[0]: row[1:] for row in rows}

    def save(self, rows: Sequence[Row]) -> None:
        """A file's row comes with those of all its parts."""

        def replace(connection: sqlite3.Connection) -> None:
            paths, sql = {row[0] for row in rows}, "SELECT path, whole FROM tracks WHERE whole IS NOT NULL"
            stale = [
                (part,) for part, whole in connection.execute(sql) if whole in paths and part not in paths
            ]
            connection.executemany("DELETE FROM tracks WHERE path = ?", stale)
            connection.executemany(_SAVE, rows)

        if rows:
            self._storage.write(replace)

    def drop(self, paths: Sequence[bytes]) -> None:
        sql, rows = "DELETE FROM tracks WHERE path = ?1 OR whole = ?1", [(path,) for path in paths]
        if rows:
            self._storage.write(lambda connection: connection.executemany(sql, rows))

    def set_missing(self, paths: Sequence[bytes], missing: bool) -> None:
        sql, rows = (
            "UPDATE tracks SET missing = ?1 WHERE path = ?2 OR whole = ?2",
            [(missing, path) for path in paths],
        )
        if rows:
            self._storage.write(lambda connection: connection.executemany(sql, rows))

    def merge(self, pairs: Sequence[tuple[bytes, bytes]]) -> None:
        """In each pair the first track turned out to be the second, which takes its place in playlists."""

        def replace(connection: sqlite3.Connection) -> None:
            for old_file, new_file in pairs:
                parts = connection.execute(
                    "SELECT path, sound FROM tracks WHERE whole = ?", (old_file,)
                ).fetchall()
                for old, sound in [(old_file, None), *parts]:
                    new = new_file + old.removeprefix(old_file)
                    connection.execute("UPDATE entries SET path = ? WHERE path = ?", (new, old))
                    connection.execute(
                        """UPDATE tracks SET sound = coalesce(sound, ?),
                        added = min(added, (SELECT added FROM tracks WHERE path = ?)) WHERE path = ?""",
                        (sound, old, new),
                    )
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

    def sounds_without_findings(self) -> set[str]:
        return {
            row[0]
            for row in self._storage.read(
                "SELECT sound FROM tracks WHERE sound IS NOT NULL AND chorus_s IS NULL"
            )
        }

    def record_findings(self, rows: Sequence[tuple[str, float | None, float | None]]) -> None:
        """Each is a sound, its tempo and the start of its first chorus."""
        sql = "UPDATE tracks SET tempo = ?2, chorus_s = coalesce(?3, -1) WHERE sound = ?1"
        self._storage.write(lambda connection: connection.executemany(sql, rows))

    def record_failure(self, error: FileError, stamp: str) -> None:
        """It is not tried again until it changes or, if the fault may be the machine's, `retry_postponed`.

        A track stays in the library unless it is bad or crashes the decoder.
        """
        stays = isinstance(error, TooLarge) or hasattr(error, "__notes__")  # the unexpected have a trace
        accident = stays or isinstance(error, Crashed)  # some libraries abort when memory runs out
        set_aside = _PAST_LIMIT if error.cause == limits.SONG.cause else _POSTPONED if accident else 0
        sql = "UPDATE tracks SET failure = ?, set_aside = ? WHERE path = ? AND stamp = ?"
        values = (None if stays else storable(error.cause), set_aside, os.fsencode(error.path), stamp)

        def record(connection: sqlite3.Connection) -> None:
            connection.execute(sql, values)
            if error.may_pass:  # with no inode, the next scan reads it again
                whole = os.fsencode(file_of(error.path))
                connection.execute("UPDATE tracks SET inode = '' WHERE path = ?", (whole,))

        self._storage.write(record)

    def retry_postponed(self) -> None:
        sql = "UPDATE tracks SET set_aside = 0, failure = NULL WHERE set_aside = ?"
        self._storage.write(lambda connection: connection.execute(sql, (_POSTPONED,)))
