"""A copy of the user's own data, as plain JSON, from which a lost library is filled again."""

import json
import os
import sqlite3
from contextlib import suppress
from pathlib import Path
from typing import Any

from player.files.atomic import write_whole
from player.library.database import DamagedDatabase, NewerDatabase, StorageError
from player.library.schema import MIGRATIONS, USER_TABLES

Tables = dict[str, list[dict[str, Any]]]

_ENDING = b"]}}\n"
_PATH_COLUMNS = ("path", "folder")
_SENSELESS_ROW = (sqlite3.IntegrityError, sqlite3.ProgrammingError, TypeError, ValueError, OverflowError)


def write_backup(connection: sqlite3.Connection, path: Path) -> None:
    """Call it with the library's write lock held, so that an older copy never replaces a newer one."""
    tables = {}
    for table in USER_TABLES:
        cursor = connection.execute(f"SELECT * FROM {table}")
        columns = [column[0] for column in cursor.description]
        tables[table] = [dict(zip(columns, row, strict=True)) for row in cursor]
    content = json.dumps({"version": len(MIGRATIONS), "tables": tables}, default=os.fsdecode)
    try:
        for left_by_a_crash in path.parent.glob(".*.part"):
            with suppress(OSError):
                left_by_a_crash.unlink()
        write_whole(path, content.encode() + b"\n")
    except OSError as error:
        raise StorageError.from_os(path, error) from error


def looks_whole(path: Path) -> bool:
    """A quick test, for every launch: the file is there and has its end."""
    try:
        with path.open("rb") as file:
            file.seek(-len(_ENDING), os.SEEK_END)
            return file.read() == _ENDING
    except OSError:
        return False


def read_backup(path: Path) -> Tables | None:
    """None when there is no backup."""
    try:
        stored = json.loads(path.read_bytes())
        if stored["version"] > len(MIGRATIONS):
            raise NewerDatabase.at(path)
        return {table: [dict(row) for row in stored["tables"].get(table, ())] for table in USER_TABLES}
    except (FileNotFoundError, NotADirectoryError):
        return None
    except OSError as error:
        raise StorageError.from_os(path, error) from error
    except (ValueError, KeyError, TypeError, AttributeError, RecursionError) as error:
        raise DamagedDatabase.at(path) from error


def restore(connection: sqlite3.Connection, tables: Tables) -> None:
    """A column that was added since the backup takes its default. A row that makes no sense is left out."""
    for table, rows in tables.items():
        known = [column[1] for column in connection.execute(f"PRAGMA table_info({table})")]
        for row in rows:
            columns = [name for name in known if name in row]
            with suppress(*_SENSELESS_ROW):
                values = [os.fsencode(row[name]) if name in _PATH_COLUMNS else row[name] for name in columns]
                if values:
                    slots = ", ".join("?" * len(values))
                    connection.execute(f"INSERT INTO {table} ({', '.join(columns)}) VALUES ({slots})", values)
