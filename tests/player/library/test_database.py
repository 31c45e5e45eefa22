import sqlite3
from contextlib import closing

import numpy as np
import pytest

from player.library.database import Database, NewerDatabase, StorageError

FIRST = ["CREATE TABLE notes (text)"]
SECOND = ["ALTER TABLE notes ADD COLUMN stars DEFAULT 0"]


@pytest.fixture
def path(tmp_path):
    with closing(Database(tmp_path / "a.sqlite", [FIRST])) as database:
        database.query("INSERT INTO notes VALUES ('kept')")
    return tmp_path / "a.sqlite"


def test_a_migration_keeps_the_rows(path):
    with closing(Database(path, [FIRST, SECOND])) as database:
        assert database.query("SELECT * FROM notes") == [("kept", 0)]


def test_a_failed_migration_changes_nothing(path):
    with pytest.raises(StorageError):
        Database(path, [FIRST, ["DELETE FROM notes", "NONSENSE"]])
    with closing(Database(path, [FIRST])) as database:
        assert database.query("SELECT * FROM notes") == [("kept",)]


def test_a_newer_file_is_refused_untouched(path):
    before = path.read_bytes()
    with pytest.raises(NewerDatabase, match=r"a\.sqlite"):
        Database(path, [])
    assert path.read_bytes() == before


def test_a_damaged_description_is_made_again(store, home):
    store.save_description("sound", "pitch", 1, np.ones(3))
    with closing(sqlite3.connect(home.cache / "analyses.sqlite")) as connection, connection:
        connection.execute("UPDATE descriptions SET array = substr(array, 1, 20)")
    assert store.description("sound", "pitch", 1) is None
    assert store.sounds_described("pitch", 1) == set()


def test_a_file_in_a_read_only_folder_is_read_and_left_alone(path, monkeypatch):
    monkeypatch.setattr("os.access", lambda *_: False)  # root may write anywhere
    with closing(Database(path, [FIRST])) as database:
        assert database.query("SELECT * FROM notes") == [("kept",)]
        assert list(path.parent.glob("a.sqlite*")) == [path]
        with pytest.raises(StorageError):
            database.query("DELETE FROM notes")


def test_a_description_that_cannot_be_stored_still_serves(store, home):
    (home.cache / "analyses.sqlite").mkdir(parents=True)
    store.save_description("sound", "pitch", 1, np.ones(3))
    assert store.description("sound", "pitch", 1).tolist() == [1, 1, 1]
