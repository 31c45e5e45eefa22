"""library.sqlite, kept whole: backed up as it changes, and replaced when it is found damaged."""

import os
import shutil
import sqlite3
import sys
import threading
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

from analysis.message import Message
from player.files.atomic import move_into_place
from player.library.backup import looks_whole, read_backup, restore, write_backup
from player.library.database import (
    DamagedDatabase,
    Database,
    StorageError,
    database_files,
    empty_in_place,
    exclusively,
    explained,
)
from player.library.home import Home
from player.library.schema import MIGRATIONS, USER_TABLES

Result = TypeVar("Result")
Change = Callable[[sqlite3.Connection], Result]

_SEARCH_CACHE_KIB = 32_000  # holds 50,000 tracks, so that each letter typed does not read them all again


def library_path(home: Home) -> Path:
    return home.data / "library.sqlite"


def backup_path(home: Home) -> Path:
    return home.data / "backup" / "user-data.json"


class _Opened(NamedTuple):
    """Reading has its own connection, so that it never waits for a writer."""

    reader: Database
    writer: Database
    inode: int | None

    def close(self) -> None:
        self.reader.close()
        self.writer.close()


class Storage:
    def __init__(self, home: Home) -> None:
        self.path = library_path(home)
        self.openings = 0  # goes up when the file is replaced, and every track with it
        self._backup = backup_path(home)
        self._notices: list[str] = []
        self._lock = threading.RLock()
        self._closed = False
        self._opened: _Opened | None = None
        self._current()

    def read(self, sql: str, parameters: Sequence[Any] = ()) -> list[Any]:
        return self._attempt(lambda opened: opened.reader.query(sql, parameters))

    def write(self, change: Change[Result], *, durable: bool = False) -> Result:
        """Run `change` in one transaction. It runs again if the library has to be replaced meanwhile."""

        def transact(opened: _Opened) -> Result:
            with opened.writer.transaction(durable=durable) as connection:
                return change(connection)

        return self._attempt(transact)

    def write_user_data(self, change: Change[Result]) -> Result:
        """As `write`, but the change is kept only once it is on the disk and in the backup too."""

        def change_and_back_up(connection: sqlite3.Connection) -> Result:
            before = connection.total_changes
            result = change(connection)
            if connection.total_changes != before:
                write_backup(connection, self._backup)
            return result

        return self.write(change_and_back_up, durable=True)

    def notify(self, notice: str) -> None:
        with self._lock:
            self._notices.append(notice)

    def take_notices(self) -> list[str]:
        with self._lock:
            notices, self._notices = self._notices, []
        return notices

    def close(self) -> None:
        with self._lock:
            self._closed = True
            self._disconnect()

    def _attempt(self, action: Callable[[_Opened], Result]) -> Result:
        opened = self._current()
        try:
            return action(opened)
        except DamagedDatabase:
            with self._lock:
                if self._opened is opened:
                    self._reopen(damaged_inode=opened.inode)
        except StorageError:
            if self._opened is opened:  # otherwise another thread closed it under us
                raise
        return action(self._current())

    def _current(self) -> _Opened:
        with self._lock:
            if self._closed:
                raise StorageError(self.path, "the library is closed")
            if self._opened and self._opened.inode == _inode(self.path):
                return self._opened
            return self._reopen()  # another process may have set the file aside

    def _reopen(self, damaged_inode: int | None = None) -> _Opened:
        self._disconnect()
        with exclusively(self.path.with_suffix(".lock")):
            if damaged_inode is not None and damaged_inode == _inode(self.path):
                self._set_aside(database_files(self.path))
            try:
                self._opened = self._connect()
            except DamagedDatabase:
                self._set_aside(database_files(self.path))
                self._opened = self._connect()
        self.openings += 1
        return self._opened

    def _connect(self) -> _Opened:
        # SQLite notices a file cut short as it opens it, unless the cut is within the last page
        # or a log from an unclean exit hides the header.
        has_log = _inode(database_files(self.path)[1]) is not None
        writer = Database(self.path, MIGRATIONS)
        try:
            if has_log:
                writer.check()
            elif self.path.stat().st_size % writer.query("PRAGMA page_size")[0][0]:
                raise DamagedDatabase.at(self.path)
            if not writer.query("SELECT 1 FROM ready"):
                self._fill(writer)
            elif not looks_whole(self._backup):
                self._replace_backup(writer)
            reader = Database(self.path, MIGRATIONS)
            reader.query(f"PRAGMA cache_size = -{_SEARCH_CACHE_KIB}")
            return _Opened(reader, writer, _inode(self.path))
        except BaseException:
            writer.close()
            raise

    def _fill(self, new: Database) -> None:
        try:
            tables = read_backup(self._backup)
        except DamagedDatabase:
            self._set_aside([self._backup])
            tables = None
        with new.transaction() as connection:
            restore(connection, tables or {})
            connection.execute("INSERT INTO ready VALUES (datetime())")
        if tables:
            self.notify(
                "Your marks, playlists, favourites, play counts and folders were restored from the backup. "
                "The next scan brings back the library's tracks."
            )

    def _replace_backup(self, database: Database) -> None:
        if any(database.query(f"SELECT 1 FROM {table} LIMIT 1") for table in USER_TABLES):
            # A disk that is full must not keep the library from being read. The next change will report it.
            with suppress(StorageError), database.transaction() as connection:
                write_backup(connection, self._backup)

    def _set_aside(self, files: list[Path]) -> None:
        """The first is the damaged file. It goes last, so that its log never meets a new file."""
        ending = f".damaged-{time.strftime('%Y%m%d')}-{os.urandom(3).hex()}"
        main = files[0]
        for file in reversed(files):
            aside = main.with_name(main.name + ending + file.name.removeprefix(main.name))
            try:
                move_into_place(file, aside)
            except FileNotFoundError:
                continue
            except PermissionError as error:
                if sys.platform != "win32" or main != self.path:
                    raise StorageError.from_os(file, error) from error
                self._copy_aside(ending)
                break
            except OSError as error:
                raise StorageError.from_os(file, error) from error
        self.notify(
            Message(
                "{file} was damaged, and has been set aside as {name}.", file=main, name=main.name + ending
            )
        )

    def _copy_aside(self, ending: str) -> None:
        with explained(self.path):
            for file in filter(Path.exists, database_files(self.path)[:2]):
                shutil.copyfile(
                    file, file.with_name(file.name.replace(self.path.name, self.path.name + ending))
                )
        empty_in_place(self.path)

    def _disconnect(self) -> None:
        opened, self._opened = self._opened, None
        if opened:
            opened.close()


def _inode(path: Path) -> int | None:
    try:
        return path.stat().st_ino
    except OSError:
        return None
