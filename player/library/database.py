"""An SQLite file with a versioned schema, safe for several threads and several processes."""

import os
import sqlite3
import threading
import time
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any

from analysis.errors import FileError
from player.files.network_drives import is_on_network

Migration = Sequence[str]  # the statements that take the schema from one version to the next

_BUSY_TIMEOUT_S = 30.0


class StorageError(FileError):
    """One of the product's own files cannot be read or written."""


class DamagedDatabase(StorageError):
    @classmethod
    def at(cls, path: Path) -> "DamagedDatabase":
        return cls(path, "the file is damaged")


class NewerDatabase(StorageError):
    @classmethod
    def at(cls, path: Path) -> "NewerDatabase":
        return cls(path, "it was made by a newer Climax Player; update to open it")


class Database:
    def __init__(self, path: Path, migrations: Sequence[Migration]) -> None:
        self.path = path
        self._lock = threading.RLock()
        with explained(self.path):
            path.parent.mkdir(parents=True, exist_ok=True)
            self._connection = sqlite3.connect(
                address_of(path),
                timeout=_BUSY_TIMEOUT_S,
                isolation_level=None,
                check_same_thread=False,
                uri=True,
            )
        try:
            self._prepare(migrations)
        except BaseException:
            self._connection.close()
            raise

    def query(self, sql: str, parameters: Sequence[Any] = ()) -> list[Any]:
        with self._lock, explained(self.path):
            return self._connection.execute(sql, parameters).fetchall()

    @contextmanager
    def transaction(self, *, durable: bool = False) -> Iterator[sqlite3.Connection]:
        """All of the block's changes are kept, or none. Only the outermost block commits.

        `durable` waits for the disk. Without it a power cut may lose the last few commits, but harms no more.
        """
        with self._lock, explained(self.path):
            if self._connection.in_transaction:
                yield self._connection
                return
            self._connection.execute(f"PRAGMA synchronous = {'FULL' if durable else 'NORMAL'}")
            self._connection.execute("BEGIN IMMEDIATE")
            try:
                yield self._connection
                self._connection.commit()
            except BaseException:
                self._connection.rollback()
                raise

    def check(self) -> None:
        """Read every page, and raise DamagedDatabase if one is wrong."""
        if self.query("PRAGMA quick_check(1)") != [("ok",)]:
            raise DamagedDatabase.at(self.path)

    def close(self) -> None:
        with self._lock:
            self._connection.close()

    def _prepare(self, migrations: Sequence[Migration]) -> None:
        version = self._version(len(migrations))
        # The log's index is shared memory, which two machines do not share. On macOS, SQLite sees to this.
        self._use_journal("DELETE" if is_on_network(self.path.parent) else "WAL")
        self.query("PRAGMA synchronous = NORMAL")
        self.query("PRAGMA foreign_keys = ON")
        if version == len(migrations):
            return
        with self.transaction() as connection:
            # Read again under the lock: another process may have just migrated.
            for migration in migrations[self._version(len(migrations)) :]:
                for statement in migration:
                    connection.execute(statement)
            connection.execute(f"PRAGMA user_version = {len(migrations)}")

    def _version(self, newest_known: int) -> int:
        version: int = self.query("PRAGMA user_version")[0][0]
        if version > newest_known:
            raise NewerDatabase.at(self.path)
        return version

    def _use_journal(self, mode: str) -> None:
        """SQLite does not wait for the lock on this one statement, so two first launches need retries."""
        deadline = time.monotonic() + _BUSY_TIMEOUT_S
        with explained(self.path):
            while True:
                try:
                    with closing(self._connection.execute(f"PRAGMA journal_mode = {mode}")):
                        return
                except sqlite3.OperationalError as error:
                    if _primary_code(error) != sqlite3.SQLITE_BUSY or time.monotonic() > deadline:
                        raise
                    time.sleep(0.02)


def address_of(path: Path) -> str:
    """SQLite cannot make its log in a read-only folder, and then reads only a file said to be immutable."""
    frozen = not os.access(path.parent, os.W_OK) and path.exists() and not database_files(path)[1].exists()
    return f"{path.absolute().as_uri()}?immutable=1" if frozen else os.fspath(path.absolute())


@contextmanager
def exclusively(lock_file: Path) -> Iterator[None]:
    """One process at a time. The lock is SQLite's, which works everywhere and dies with its process."""
    with explained(lock_file):
        lock_file.parent.mkdir(parents=True, exist_ok=True)
        if lock_file.exists() and lock_file.stat().st_size:  # it is never written, so this is damage
            os.truncate(lock_file, 0)
        connection = sqlite3.connect(lock_file, timeout=_BUSY_TIMEOUT_S, isolation_level=None)
    with closing(connection):
        with explained(lock_file):
            connection.execute("PRAGMA journal_mode = MEMORY")
            connection.execute("BEGIN EXCLUSIVE")
        yield


@contextmanager
def explained(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise StorageError.from_os(path, error) from error
    except sqlite3.DatabaseError as error:
        if _primary_code(error) in (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB):
            raise DamagedDatabase.at(path) from error
        raise StorageError(path, str(error)) from error


def _primary_code(error: sqlite3.Error) -> int:
    return getattr(error, "sqlite_errorcode", 0) & 0xFF


def empty_in_place(path: Path) -> None:
    """For a damaged file that another connection has open, which Windows lets nobody rename or delete."""

    def give_up_if_busy(status: int, _left: int, _total: int) -> None:
        if status in (sqlite3.SQLITE_BUSY, sqlite3.SQLITE_LOCKED):  # Python would try again for ever
            raise StorageError(path, "database is locked")

    with explained(path), closing(sqlite3.connect(":memory:")) as empty:
        empty.execute("PRAGMA user_version = 0")  # makes the first page
        page = bytearray(empty.serialize())
        if database_files(path)[1].exists():
            page[18:20] = b"\2\2"  # WAL mode: any other would wait for the other connections to close
        with path.open("rb+") as file:  # SQLite writes to no file whose header is wrong
            file.write(page)
            file.truncate()
        with closing(sqlite3.connect(path, timeout=_BUSY_TIMEOUT_S)) as damaged:
            empty.backup(damaged, progress=give_up_if_busy)  # overrules the log, and tells the others


def database_files(path: Path) -> list[Path]:
    """The database and the files that SQLite keeps beside it."""
    return [path.with_name(path.name + ending) for ending in ("", "-wal", "-shm", "-journal")]
