"""What differs on Windows. Most of it must hold everywhere; `.ci/windows` runs the rest."""

import ctypes
import os
import subprocess
import sys
import threading
import time
from contextlib import closing, contextmanager

import pytest

from player.cli.options import expanded
from player.files import network_drives
from player.files.atomic import write_whole
from player.files.stamps import stamp_of
from player.jobs.runner import ProcessRunner
from player.jobs.watcher import Watcher
from player.library.database import Database, empty_in_place
from testbed.command import CLIMAX, climax, environment, json_lines
from testbed.sounds import save, tone
from tests.support.systems import only_on_windows
from tests.support.tasks import priority


@pytest.fixture
def music(tmp_path):
    for name in ("b [live].flac", "A.flac"):
        save(tmp_path / name, tone(440, 1), kind="flac", tags={"title": f"노래 {name[0]}"})
    return tmp_path


@contextmanager
def locked(path):
    kernel = ctypes.WinDLL("kernel32")
    kernel.CreateFileW.restype = ctypes.c_void_p
    handle = ctypes.c_void_p(kernel.CreateFileW(str(path), 1, 0, None, 3, 0, None))  # shared with nobody
    yield
    kernel.CloseHandle(handle)


def test_wildcards_are_expanded_as_a_shell_would(music, monkeypatch):
    monkeypatch.chdir(music)
    assert expanded("*.flac") == ["A.flac", "b [live].flac"]
    assert expanded("? [live].*") == ["b [live].flac"]
    for left_alone in ("*.mp3", "--out=*", "https://shop.example/?song"):
        assert expanded(left_alone) == [left_alone]


@only_on_windows
def test_a_command_expands_wildcards(music):
    assert len(json_lines(climax("analyze", "--json", "*.flac", cwd=music))) == 2


def test_piped_output_keeps_korean(music):
    climax("scan", music)
    assert "노래 A" in climax("list").stdout


def test_a_reader_that_leaves_early_gets_no_complaint(music):
    command = [*CLIMAX, "analyze", "--json", music]
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, env=environment()
    ) as child:
        child.stdout.close()
        assert (child.stderr.read(), child.wait()) == (b"", 1)


def test_an_edit_that_keeps_the_size_and_the_date_changes_the_stamp(music):
    path = music / "A.flac"
    status, stamp = path.stat(), stamp_of(path)
    time.sleep(0.05)
    with path.open("rb+") as file:
        file.write(b"?")
    os.utime(path, ns=(status.st_atime_ns, status.st_mtime_ns))
    assert stamp_of(path) != stamp


@only_on_windows
def test_a_file_that_was_locked_is_read_by_the_next_scan(music):
    with locked(music / "A.flac"):
        assert "A.flac: permission denied" in climax("scan", music).stderr
    assert climax("scan").returncode == 0
    assert len(json_lines(climax("list", "--json"))) == 2


def test_a_file_is_replaced_though_another_program_reads_it_for_a_moment(tmp_path):
    (path := tmp_path / "settings.json").write_bytes(b"old")
    (closer := threading.Timer(0.2, path.open("rb").close)).start()
    write_whole(path, b"new")
    closer.join()
    assert path.read_bytes() == b"new"


def test_a_damaged_database_is_emptied_under_another_connection(tmp_path):
    path, migrations = tmp_path / "a.db", [["CREATE TABLE songs (name)"]]
    with closing(Database(path, migrations)) as other:
        other.query("INSERT INTO songs VALUES ('old')")
        with path.open("rb+") as file:
            file.write(b"damage" * 100)
        empty_in_place(path)
        with closing(Database(path, migrations)) as new:
            new.query("INSERT INTO songs VALUES ('new')")
            new.check()
        assert other.query("SELECT name FROM songs") == [("new",)]


def test_background_work_has_the_lowest_priority(music):
    with ProcessRunner(low_priority=True) as runner:
        assert runner.run(priority, music / "A.flac") == (0x40 if sys.platform == "win32" else 19)


@only_on_windows
def test_no_more_workers_are_started_than_can_be_waited_on():
    assert ProcessRunner(100)._jobs == 61


@only_on_windows
def test_reading_a_file_does_not_start_a_scan(music, monkeypatch):
    from watchdog.events import FileModifiedEvent

    changes, event = [], FileModifiedEvent(str(music / "A.flac"))
    watcher = Watcher(lambda: changes.append(event))
    watcher.on_any_event(event)
    monkeypatch.setattr("player.jobs.watcher._LONGEST_DELAY_S", -1.0)  # as if its writing were long ago
    watcher.on_any_event(event)
    assert len(changes) == 1


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux lists its mounts in a file")
@pytest.mark.parametrize(("folder", "mode"), [("my home", "delete"), ("my home/usb", "wal"), ("my", "wal")])
def test_a_library_on_a_network_drive_keeps_no_shared_log(tmp_path, monkeypatch, folder, mode):
    mounts = f"a / ext4 rw\nb {tmp_path}/my\\040home nfs4 rw\nc {tmp_path}/my\\040home/usb vfat rw\n"
    (tmp_path / "mounts").write_text(mounts)
    monkeypatch.setattr(network_drives, "_MOUNTS", tmp_path / "mounts")
    with closing(Database(tmp_path / folder / "a.db", [])) as database:
        assert database.query("PRAGMA journal_mode") == [(mode,)]
