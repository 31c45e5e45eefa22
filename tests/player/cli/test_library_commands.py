import os
import shutil

import pytest

from testbed.collection import add_song, rewrite
from testbed.command import climax, json_lines


def test_scan_lists_the_failures_and_list_gives_the_rest(tmp_path):
    song = add_song(tmp_path / "a.flac", 1, title="첫사랑", artist="Zoë")
    add_song(tmp_path / "b.flac", 2)
    (tmp_path / "empty.mp3").touch()
    for arguments in ([tmp_path], []):
        done = climax("scan", *arguments, "--json")
        assert done.returncode == 1
        assert json_lines(done) == [{"path": str(tmp_path / "empty.mp3"), "error": "the file is empty"}]
    (track,) = json_lines(climax("list", "사랑", "ZOE", "--json"))
    expected = {"path": str(song), "title": "첫사랑", "artist": "Zoë", "album": "", "duration": 1.0}
    assert track.items() >= (expected | {"missing": False}).items()


def test_a_chosen_code_page_is_kept_until_it_is_taken_back(tmp_path):
    song = add_song(tmp_path / "a.mp3", 1, "mp3-cbr")
    song.write_bytes(song.read_bytes() + b"TAG" + "Café".encode("latin-1").ljust(125, b"\0"))
    for flags, title in [
        ([], "Café"),
        (["--code-page", "cp1251"], "Cafй"),
        (["--code-page", "auto"], "Café"),
    ]:
        assert climax("scan", tmp_path, "--tags-only", *flags).returncode == 0
        assert json_lines(climax("list", "--json"))[0]["title"] == title


def test_marks_outlive_a_rewrite_fresh_analysis_and_a_damaged_library(song, tmp_path, climax_home):
    copy = tmp_path / song.name
    shutil.copy(song, copy)
    assert climax("mark", copy, "--chorus", "0:40-50.5", "--chorus", "10-20").returncode == 0
    moved = rewrite(copy, copy.with_stem("moved"), "New")
    os.truncate(climax_home / "library.sqlite", 10_000)
    done = climax("analyze", moved, "--fresh", "--json")
    (result,) = json_lines(done)
    assert "restored" in done.stderr
    assert (result["edited"], result["climax"]) == (True, {"start": 40, "end": 50.5})
    assert result["choruses"] == [{"start": 10, "end": 20}, result["climax"]]
    assert result["bars"]
    assert climax("mark", moved, "--chorus", "10-9999").returncode == 2
    assert climax("mark", moved, "--reset").returncode == 0
    assert not json_lines(climax("analyze", moved, "--json"))[0]["edited"]


def test_marks_come_from_the_backup_when_the_library_cannot_be_opened(tmp_path, climax_home):
    song = add_song(tmp_path / "a.flac", 1)
    climax("mark", song, "--chorus", "0-1")
    (climax_home / "library.sqlite").unlink()
    (climax_home / "library.sqlite").mkdir()
    assert json_lines(climax("analyze", song, "--json"))[0]["edited"]


def test_a_folder_that_does_not_exist_is_not_added(tmp_path):
    assert climax("scan", tmp_path / "typo", "--tags-only").returncode == 1
    assert "no folders" in climax("scan").stderr


@pytest.mark.parametrize(
    "call", ["mark a", "mark a --chorus 9-3", "mark a --chorus nan-inf", "scan --code-page base64"]
)
def test_a_wrong_call_exits_with_2(call):
    assert climax(*call.split()).returncode == 2
