"""The addresses of the web songs that the user's data holds, which must outlast the cache."""

import json
import sqlite3
from collections.abc import Callable, Iterable
from contextlib import suppress
from pathlib import Path

from player.files.web_song import WebSong, key_at
from player.library.storage import Storage

WebSongAt = Callable[[Path], WebSong | None]


class KeptWebSongs:
    def __init__(self, storage: Storage, downloads: Path, known_now: WebSongAt) -> None:
        self.downloads = downloads
        self._storage, self._known_now = storage, known_now

    def all(self) -> list[WebSong]:
        rows = self._storage.read("SELECT record FROM web_songs")
        return [song for (record,) in rows if (song := _decoded(record))]

    def at(self, path: Path) -> WebSong | None:
        if not (key := key_at(path)):
            return None
        rows = self._storage.read("SELECT record FROM web_songs WHERE key = ?", (key,))
        return self._known_now(path) or (_decoded(rows[0][0]) if rows else None)

    def keep(self, connection: sqlite3.Connection, paths: Iterable[Path]) -> None:
        songs = filter(None, map(self._known_now, paths))
        rows = [(song.key, json.dumps(song.to_record())) for song in songs]
        connection.executemany("REPLACE INTO web_songs VALUES (?, ?)", rows)


def _decoded(record: str) -> WebSong | None:
    with suppress(ValueError, TypeError):
        return WebSong.from_record(json.loads(record))
    return None
