"""The folders that the library is made from, and the code pages chosen for their tags."""

import codecs
import os
import sqlite3
from pathlib import Path

from player.files import code_pages
from player.files.locations import absolute
from player.library.storage import Storage
from player.library.tracks import as_prefix, path_from


def _within(folder: bytes) -> tuple[str, tuple[bytes, int, bytes]]:
    prefix = as_prefix(folder)
    return "(path = ? OR substr(path, 1, ?) = ?)", (folder, len(prefix), prefix)


def check_code_page(name: str) -> str:
    """Return Python's own name for the code page, or raise ValueError."""
    if not code_pages.known(name):
        raise ValueError(f"'{name}' is not a code page; try cp949, cp932, gbk, big5 or cp1251")
    return codecs.lookup(name).name


def nearest_code_page(chosen: dict[Path, str], file: Path) -> str | None:
    if not chosen:
        return None
    return next((chosen[place] for place in (file, *file.parents) if place in chosen), None)


class Folders:
    def __init__(self, storage: Storage) -> None:
        self._storage = storage

    def all(self) -> list[Path]:
        return [path_from(row[0]) for row in self._storage.read("SELECT path FROM folders ORDER BY path")]

    def add(self, *paths: Path) -> None:
        rows = [(os.fsencode(absolute(path)),) for path in paths]
        self._storage.write_user_data(
            lambda connection: connection.executemany("INSERT OR IGNORE INTO folders VALUES (?)", rows)
        )

    def remove(self, path: Path) -> None:
        """Forget the tracks that no other folder holds. Marks, counts and playlists are kept."""
        folder = os.fsencode(absolute(path))

        def forget(connection: sqlite3.Connection) -> None:
            connection.execute("DELETE FROM folders WHERE path = ?", (folder,))
            others = tuple(as_prefix(row[0]) for row in connection.execute("SELECT path FROM folders"))
            condition, parameters = _within(folder)
            rows = connection.execute(f"SELECT path FROM tracks WHERE {condition}", parameters).fetchall()
            unheld = [row for row in rows if not as_prefix(row[0]).startswith(others)]
            connection.executemany("DELETE FROM tracks WHERE path = ?", unheld)

        self._storage.write_user_data(forget)

    def set_code_page(self, folder: Path, code_page: str | None) -> None:
        """For the folder and all below it; None means guess. The next scan reads those tags again."""
        name = code_page and check_code_page(code_page)
        stored = os.fsencode(absolute(folder))
        prefix = as_prefix(stored)

        def choose(connection: sqlite3.Connection) -> None:
            condition, parameters = _within(stored)
            connection.execute(
                "DELETE FROM code_pages WHERE folder = ? OR substr(folder, 1, ?) = ?",
                (stored, len(prefix), prefix),
            )
            if name:
                connection.execute("INSERT INTO code_pages VALUES (?, ?)", (stored, name))
            # With no inode a track is read again; its stamp still vouches for its sound.
            connection.execute(f"UPDATE tracks SET inode = '' WHERE {condition}", parameters)

        self._storage.write_user_data(choose)

    def code_pages(self) -> dict[Path, str]:
        return {path_from(folder): name for folder, name in self._storage.read("SELECT * FROM code_pages")}

    def code_page_of(self, file: Path) -> str | None:
        return nearest_code_page(self.code_pages(), absolute(file))
