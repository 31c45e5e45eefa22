"""The playlists that the user keeps in the library."""

import os
import sqlite3
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from analysis.errors import FileError
from player.files.locations import absolute
from player.library.database import StorageError
from player.library.kept_web_songs import KeptWebSongs
from player.library.search import sort_key, storable
from player.library.search_syntax import BadSearch
from player.library.songs import Song, identify
from player.library.storage import Storage
from player.library.tracks import Query, Track, Tracks, path_from

_Entry = tuple[bytes, str | None]  # a path, and its sound when the library cannot follow the path


@dataclass(frozen=True)
class Playlist:
    id: int
    name: str
    count: int
    search: str | None = None  # a saved search has no entries of its own


class Playlists:
    """Positions count from 0. A change to a playlist that has been deleted does nothing."""

    def __init__(self, storage: Storage, tracks: Tracks, web_songs: KeptWebSongs) -> None:
        self._storage = storage
        self._tracks = tracks
        self._web_songs = web_songs

    def all(self) -> list[Playlist]:
        rows = self._storage.read(
            "SELECT id, name, (SELECT count(*) FROM entries WHERE playlist = id), search FROM playlists"
        )
        return sorted((Playlist(*row) for row in rows), key=lambda playlist: sort_key(playlist.name))

    def create(self, name: str, paths: Iterable[Path] = ()) -> int:
        entries, songs = self._prepare(paths)

        def insert(connection: sqlite3.Connection) -> int:
            cursor = connection.execute("INSERT INTO playlists (name) VALUES (?)", (storable(name),))
            playlist = cursor.lastrowid or 0
            self._store(connection, playlist, entries, songs)
            return playlist

        return self._storage.write_user_data(insert)

    def save_search(self, name: str, search: str) -> int:
        sql, values = "INSERT INTO playlists (name, search) VALUES (?, ?)", (storable(name), storable(search))
        return self._storage.write_user_data(
            lambda connection: connection.execute(sql, values).lastrowid or 0
        )

    def change_search(self, playlist: int, search: str) -> None:
        sql = "UPDATE playlists SET search = ? WHERE id = ?"
        self._storage.write_user_data(
            lambda connection: connection.execute(sql, (storable(search), playlist))
        )

    def rename(self, playlist: int, name: str) -> None:
        sql = "UPDATE playlists SET name = ? WHERE id = ?"
        self._storage.write_user_data(lambda connection: connection.execute(sql, (storable(name), playlist)))

    def delete(self, playlist: int) -> None:
        sql = "DELETE FROM playlists WHERE id = ?"
        self._storage.write_user_data(lambda connection: connection.execute(sql, (playlist,)))

    def entries(self, playlist: int) -> list[Track]:
        """One for each position, whether or not its file is there."""
        for (search,) in self._storage.read(
            "SELECT search FROM playlists WHERE id = ? AND search IS NOT NULL", (playlist,)
        ):
            with suppress(BadSearch):
                return self._tracks.get(self._tracks.find(Query(search=search)))
        rows = self._storage.read(
            """SELECT path, sound, (SELECT id FROM tracks WHERE path = entries.path),
                (SELECT id FROM tracks WHERE sound = entries.sound AND NOT missing)
            FROM entries WHERE playlist = ? ORDER BY position""",
            (playlist,),
        )
        ids = [number for row in rows for number in row[2:] if number]
        known = {track.id: track for track in self._tracks.get(ids)}
        entries = []
        for path, sound, at_path, same_sound in rows:
            track = known.get(at_path) or self._tracks.outsider(path_from(path), sound)
            displaced = track.missing or (track.id and track.sound != sound)
            entries.append(known.get(same_sound, track) if displaced else track)
        return entries

    def paths(self, playlist: int) -> list[Path]:
        """As stored. No file is read."""
        rows = self._storage.read(
            "SELECT path FROM entries WHERE playlist = ? ORDER BY position", (playlist,)
        )
        return [path_from(path) for (path,) in rows]

    def append(self, playlist: int, paths: Iterable[Path]) -> None:
        added, songs = self._prepare(paths)
        self._edit(playlist, lambda entries: entries + added, songs)

    def remove(self, playlist: int, positions: Iterable[int]) -> None:
        gone = set(positions)
        self._edit(playlist, lambda entries: [each for at, each in enumerate(entries) if at not in gone])

    def move(self, playlist: int, positions: Iterable[int], before: int) -> None:
        """Put the entries, in their present order, in front of the one that is now at `before`."""
        moved = set(positions)

        def reorder(entries: list[_Entry]) -> list[_Entry]:
            order = sorted(range(len(entries)), key=lambda at: 1 if at in moved else 0 if at < before else 2)
            return [entries[at] for at in order]

        self._edit(playlist, reorder)

    def _edit(
        self, playlist: int, edit: Callable[[list[_Entry]], list[_Entry]], songs: Iterable[Song] = ()
    ) -> None:
        def rewrite(connection: sqlite3.Connection) -> None:
            if connection.execute("SELECT 1 FROM playlists WHERE id = ?", (playlist,)).fetchall():
                sql = "SELECT path, sound FROM entries WHERE playlist = ? ORDER BY position"
                self._store(
                    connection, playlist, edit(connection.execute(sql, (playlist,)).fetchall()), songs
                )

        self._storage.write_user_data(rewrite)

    def _prepare(self, paths: Iterable[Path]) -> tuple[list[_Entry], list[Song]]:
        """A scan follows the library's own tracks, so only files outside it have to be read."""
        entries: list[_Entry] = []
        songs = []
        for path in map(absolute, paths):
            stored = os.fsencode(path)
            if self._storage.read("SELECT 1 FROM tracks WHERE path = ? AND sound IS NULL", (stored,)):
                entries.append((stored, None))
                continue
            try:
                songs.append(identify(self._storage, path))
                entries.append((os.fsencode(songs[-1].path), songs[-1].sound))
            except StorageError:
                raise
            except FileError:
                entries.append((stored, None))
        return entries, songs

    def _store(
        self, connection: sqlite3.Connection, playlist: int, entries: list[_Entry], songs: Iterable[Song]
    ) -> None:
        for song in songs:
            song.keep(connection)
        self._web_songs.keep(connection, (path_from(path) for path, _ in entries))
        connection.execute("DELETE FROM entries WHERE playlist = ?", (playlist,))
        rows = [(playlist, position, *entry) for position, entry in enumerate(entries)]
        connection.executemany("INSERT INTO entries VALUES (?, ?, ?, ?)", rows)
