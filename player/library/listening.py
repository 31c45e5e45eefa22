"""Play counts and favourites. They belong to the sound, and work on files outside the library too."""

import sqlite3
from pathlib import Path

from analysis.errors import FileError
from player.library.database import StorageError
from player.library.kept_web_songs import KeptWebSongs
from player.library.songs import identify
from player.library.storage import Storage


class Listening:
    """Each call may read the whole file. Those that change something raise FileError if they cannot."""

    def __init__(self, storage: Storage, web_songs: KeptWebSongs) -> None:
        self._storage, self._web_songs = storage, web_songs

    def count_play(self, path: Path) -> None:
        self._update(path, "plays = plays + ?", 1)

    def set_favourite(self, path: Path, favourite: bool) -> None:
        self._update(path, "favourite = ?", favourite)

    def is_favourite(self, path: Path) -> bool:
        if not self._storage.read("SELECT 1 FROM songs WHERE favourite LIMIT 1"):
            return False
        try:
            sound = identify(self._storage, path).sound
        except StorageError:
            raise
        except FileError:
            return False
        return bool(self._storage.read("SELECT 1 FROM songs WHERE sound = ? AND favourite", (sound,)))

    def _update(self, path: Path, assignment: str, value: int) -> None:
        song = identify(self._storage, path)

        def update(connection: sqlite3.Connection) -> None:
            song.keep(connection)
            self._web_songs.keep(connection, [path])
            connection.execute(f"UPDATE songs SET {assignment} WHERE sound = ?", (value, song.sound))

        self._storage.write_user_data(update)
