"""What a scan knows about each file, and how it writes that down."""

import os
import re
import sqlite3
from collections.abc import Sequence
from operator import attrgetter
from pathlib import Path
from typing import Any, NamedTuple

from analysis.errors import FileError
from player.library.excerpts import take_excerpt
from player.library.search import fold, storable
from player.library.stamps import stamp_from
from player.library.storage import Storage
from player.library.tags import Tags
from player.library.tracks import TAG_COLUMNS, path_from

Row = tuple[Any, ...]

_COLUMNS = (
    *("path", "folder", "stamp", "inode", "size", "excerpt", "failure"),
    *("search", "title_key", "artist_key", "album_key", *TAG_COLUMNS),
)
_SAVE = f"""INSERT INTO tracks ({", ".join(_COLUMNS)}) VALUES ({", ".join("?" * len(_COLUMNS))})
    ON CONFLICT (path) DO UPDATE SET missing = 0, settled = 0, sound = iif(stamp = excluded.stamp, sound, NULL),
    {", ".join(f"{column} = excluded.{column}" for column in _COLUMNS[2:])}"""
_DISC_FOLDER = re.compile(rb"[/\\](cd|dis[ck])[ _-]*\d+[^/\\]*$", re.IGNORECASE)
_LARGEST_NUMBER = 2**63 - 1  # SQLite's
_tag_values = attrgetter(*TAG_COLUMNS)


class Known(NamedTuple):
    stamp: str
    inode: str  # as text, since some file systems use all 64 bits
    missing: int


def track_row(path: bytes, status: os.stat_result, read: Tags | FileError) -> Row:
    if isinstance(read, FileError):
        tags, failure, excerpt = Tags.from_name(path_from(path)), storable(read.cause), b""
    else:
        tags, failure, excerpt = read, None, take_excerpt(path, status.st_size)
    values = _tag_values(tags)
    text = f"{tags.title}\n{tags.artist}\n{tags.album}\n{tags.album_artist}"
    if (
        text.count("\n") > 3
        or storable(text) != text
        or max(tags.track or 0, tags.disc or 0) > _LARGEST_NUMBER
    ):
        values = tuple(map(_made_storable, values))
        text = "\n".join(values[at].replace("\n", " ") for at in (0, 1, 2, 4))
    search = fold(text)
    title, artist, album, album_artist = search.split("\n")
    folder = path.rpartition(os.sep.encode())[0]
    # With no album artist, it is the folder that keeps a compilation together and two "Greatest Hits" apart.
    owner = album_artist.encode() or _DISC_FOLDER.sub(b"", folder)
    album_key = album.encode() + b"\0" + owner if album else b""
    file = (path, folder, stamp_from(status), str(status.st_ino), status.st_size, excerpt, failure)
    return (*file, search, title, artist, album_key, *values)


def _made_storable(value: Any) -> Any:
    if isinstance(value, str):
        return storable(value)
    return min(value, _LARGEST_NUMBER) if isinstance(value, int) else value


class Inventory:
    def __init__(self, storage: Storage) -> None:
        self._storage = storage

    def known(self) -> dict[bytes, Known]:
        rows = self._storage.read("SELECT path, stamp, inode, missing FROM tracks")
        return {row[0]: Known._make(row[1:]) for row in rows}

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
        """The path and sound of each track that is neither missing nor known to fail."""
        rows = self._storage.read("SELECT path, sound FROM tracks WHERE NOT missing AND +failure IS NULL")
        return [(path_from(path), sound) for path, sound in rows]

    def record_sound(self, path: Path, stamp: str, sound: str, duration: float | None = None) -> None:
        """Does nothing if the track is of another `stamp`. `duration` replaces the header's guess."""
        sql = "UPDATE tracks SET sound = ?, duration = coalesce(?, duration) WHERE path = ? AND stamp = ?"
        values = (sound, duration, os.fsencode(path), stamp)
        self._storage.write(lambda connection: connection.execute(sql, values))

    def record_failure(self, error: FileError, stamp: str) -> None:
        sql = "UPDATE tracks SET failure = ? WHERE path = ? AND stamp = ?"
        values = (storable(error.cause), os.fsencode(error.path), stamp)
        self._storage.write(lambda connection: connection.execute(sql, values))
