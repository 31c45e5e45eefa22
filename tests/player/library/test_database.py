from contextlib import closing

import pytest

from player.library.database import Database, NewerDatabase, StorageError

FIRST = ["CREATE TABLE notes (text)"]
SECOND = ["ALTER TABLE notes ADD COLUMN stars DEFAULT 0"]


@pytest.fixture
def path(tmp_path):
    with closing(Database(tmp_path / "a.sqlite", [FIRST], durable=True)) as database:
        database.query("INSERT INTO notes VALUES ('kept')")
    return tmp_path / "a.sqlite"


def test_a_migration_keeps_the_rows(path):
    with closing(Database(path, [FIRST, SECOND], durable=True)) as database:
        assert database.query("SELECT * FROM notes") == [("kept", 0)]


def test_a_failed_migration_changes_nothing(path):
    with pytest.raises(StorageError):
        Database(path, [FIRST, ["DELETE FROM notes", "NONSENSE"]], durable=True)
    with closing(Database(path, [FIRST], durable=True)) as database:
        assert database.query("SELECT * FROM notes") == [("kept",)]


def test_a_newer_file_is_refused_untouched(path):
    before = path.read_bytes()
    with pytest.raises(NewerDatabase, match=r"a\.sqlite"):
        Database(path, [], durable=True)
    assert path.read_bytes() == before
