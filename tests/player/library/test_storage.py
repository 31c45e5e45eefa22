"""Nothing is lost: to a crash, a full disk, another writer, or damage."""

import json
import os
import random
import sqlite3
import subprocess
import sys
import time
from contextlib import closing

import pytest

from analysis.span import Span
from analysis.structure.types import Section, Structure
from player.library.database import NewerDatabase
from player.library.library import Library
from player.library.storage import backup_path, library_path
from testbed.collection import add_song, scan, tracks
from testbed.command import environment
from tests.support.systems import not_on_windows, odd_name

MARKS = Structure((Section(0, 1, "chorus", "A", name="후렴", by_user=True),), Span(0, 1))
WRITER = """
import sys
from pathlib import Path
from player.library.database import StorageError
from player.library.home import Home
from player.library.library import Library

library = Library(Home.find())
if int(sys.argv[2]):
    import resource
    resource.setrlimit(resource.RLIMIT_FSIZE, (int(sys.argv[2]),) * 2)
try:
    for number in range(int(sys.argv[1])):
        print(library.playlists.create("List", [Path(f"/none/{each}") for each in range(3)]), flush=True)
except StorageError as error:
    sys.exit(str(error))
"""


def start_writer(playlists, largest_file=0):
    """It prints the id of each playlist once that is stored."""
    command = [sys.executable, "-c", WRITER, str(playlists), str(largest_file)]
    return subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, env=environment())


def assert_whole(home, printed):
    with closing(Library(home)) as library:
        playlists = library.playlists.all()
        assert library.storage.read("PRAGMA integrity_check") == [("ok",)]
        assert library.take_notices() == []
    assert {each.id for each in playlists} >= set(map(int, printed.split()))
    assert {each.count for each in playlists} == {3}


def cut(path, fraction=0.5):
    os.truncate(path, int(path.stat().st_size * fraction))


@pytest.fixture
def filled(home, tmp_path):
    song = add_song(tmp_path / odd_name(b"caf\xe9.flac"), 1)
    with closing(Library(home)) as library:
        scan(library, tmp_path)
        library.marks.set("sound", MARKS)
        library.listening.count_play(song)
        library.playlists.create("Mine", [song])
    return song


def assert_restored(library, song):
    (playlist,) = library.playlists.all()
    assert [entry.path for entry in library.playlists.entries(playlist.id)] == [song]
    assert library.marks.get("sound") == MARKS
    scan(library)
    assert [(track.path, track.plays) for track in tracks(library)] == [(song, 1)]


def test_a_kill_at_any_moment_loses_nothing_that_was_stored(home):
    chance = random.Random(0)
    for _ in range(6):
        writer = start_writer(10**6)
        first = writer.stdout.readline()
        time.sleep(chance.uniform(0, 0.03))
        writer.kill()
        assert_whole(home, first + writer.communicate()[0])


@not_on_windows("Windows has no limit on a file's size to set")
def test_a_full_disk_refuses_the_change_and_keeps_the_rest(home):
    writer = start_writer(10**6, largest_file=200_000)
    printed, complaint = writer.communicate()
    assert str(home.data) in complaint.decode()
    assert b"Traceback" not in complaint
    assert_whole(home, printed)


def test_writers_that_start_together_all_reach_the_library_and_its_backup(home):
    writers = [start_writer(20) for _ in range(3)]
    printed = b"".join(writer.communicate()[0] for writer in writers)
    assert len(set(printed.split())) == 60
    assert_whole(home, printed)
    library_path(home).unlink()
    with closing(Library(home)) as library:
        assert len(library.playlists.all()) == 60


@pytest.mark.parametrize("fraction", [0, 0.001, 0.5, 0.9, 0.99])
def test_a_library_cut_short_comes_back_by_itself(home, filled, fraction):
    cut(library_path(home), fraction)
    with closing(Library(home)) as library:
        assert "restored" in " ".join(library.take_notices())
        assert_restored(library, filled)
    assert bool(list(home.data.glob("library.sqlite.damaged-*"))) == (fraction > 0)


def test_damage_is_mended_while_others_have_the_library_open(home, filled):
    with closing(Library(home)) as window, closing(Library(home)) as command:
        cut(library_path(home))
        assert_restored(command, filled)
        assert "set aside" in " ".join(command.take_notices())
        window.playlists.create("Later")
        assert len(command.playlists.all()) == 2


def test_a_damaged_backup_is_set_aside_too(home, filled):
    cut(library_path(home))
    cut(backup_path(home))
    with closing(Library(home)) as library:
        assert ["set aside" in notice for notice in library.take_notices()] == [True, True]
        assert library.playlists.all() == []


def test_a_lost_backup_is_written_again(home, filled):
    cut(backup_path(home))
    Library(home).close()
    cut(library_path(home))
    with closing(Library(home)) as library:
        assert_restored(library, filled)


def test_a_newer_library_is_refused_untouched(home, filled):
    with closing(sqlite3.connect(library_path(home))) as connection:
        connection.execute("PRAGMA user_version = 999")
    before = library_path(home).read_bytes(), backup_path(home).read_bytes()
    with pytest.raises(NewerDatabase):
        Library(home)
    assert (library_path(home).read_bytes(), backup_path(home).read_bytes()) == before


def test_any_wrong_value_in_the_backup_costs_only_its_row(home, filled):
    chance, whole = random.Random(0), backup_path(home).read_bytes()
    for table, (row, *_) in [each for each in json.loads(whole)["tables"].items() if each[1]]:
        for column in row:
            backup = json.loads(whole)
            wrong = ["{}", "x"] if table == "marks" else [None, [], 1 << 70]
            backup["tables"][table][0][column] = chance.choice(wrong)
            backup_path(home).write_text(json.dumps(backup))
            library_path(home).unlink()
            with closing(Library(home)) as library:
                assert library.marks.get("sound") == (None if table == "marks" else MARKS)
                assert library.playlists.all() or table == "playlists"
