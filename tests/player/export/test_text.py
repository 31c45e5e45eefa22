import csv
import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from analysis.errors import FileError
from player.export.cue import CueTrack, write_cue
from player.export.tables import write_csv
from player.files.file_names import safe_name
from tests.support.systems import needs_links


@settings(derandomize=True, max_examples=100, database=None, deadline=None)
@given(st.text(max_size=300) | st.text("./\\ :\n\udcfc사", max_size=300))
def test_a_safe_name_is_one_visible_name(text):
    name = safe_name(text)
    assert 0 < len(name.encode()) <= 201
    assert not set(name) & set('/\\:"\n\0')
    assert name == name.strip(". ")


def test_names_keep_what_they_can():
    assert [safe_name(text) for text in ("사랑해", "../x", "CON", "..")] == [
        "사랑해",
        "_x",
        "_CON",
        "untitled",
    ]


def test_formulas_stay_text_and_numbers_stay_numbers(tmp_path):
    write_csv(tmp_path / "a.csv", ["title", "gain"], [["=1+1", -3.5], ['사랑, "해"\n', " @x"]])
    assert (tmp_path / "a.csv").read_bytes().startswith(b"\xef\xbb\xbf")
    with (tmp_path / "a.csv").open(encoding="utf-8-sig", newline="") as file:
        assert list(csv.reader(file)) == [["title", "gain"], ["'=1+1", "-3.5"], ['사랑, "해"\n', "' @x"]]
    with pytest.raises(FileError):
        write_csv(tmp_path / "a.csv" / "b.csv", ["title"], [])


def test_a_title_stays_on_its_line_of_a_cue_sheet(tmp_path):
    tracks = [CueTrack(0, 'a"\nFILE "x"', "가수"), CueTrack(6059.999, "b")]
    write_cue(tmp_path / "a.cue", tmp_path / "a.mp3", tracks)
    assert [line.strip() for line in (tmp_path / "a.cue").read_text("utf-8-sig").splitlines()[1:]] == [
        'FILE "a.mp3" MP3',
        "TRACK 01 AUDIO",
        "TITLE \"a' FILE 'x'\"",
        'PERFORMER "가수"',
        "INDEX 01 00:00:00",
        "TRACK 02 AUDIO",
        'TITLE "b"',
        "INDEX 01 101:00:00",
    ]


@needs_links
def test_a_cue_sheet_in_a_linked_folder_finds_its_audio(tmp_path):
    (tmp_path / "deep/sheets").mkdir(parents=True)
    (tmp_path / "link").symlink_to(tmp_path / "deep/sheets")
    write_cue(tmp_path / "link/a.cue", tmp_path / "a.mp3", [])
    assert 'FILE "../../a.mp3"' in (tmp_path / "link/a.cue").read_text()


def test_a_name_holds_only_what_the_locale_can_write(monkeypatch):
    monkeypatch.setattr("sys.getfilesystemencoding", lambda: "iso8859-1")
    assert safe_name("Café 노래") == "Café __"


@pytest.mark.parametrize(("count", "sheets"), [(99, 1), (100, 2), (400, 5)])
def test_a_long_list_of_tracks_goes_on_in_further_sheets(tmp_path, count, sheets):
    write_cue(
        tmp_path / "day.cue", tmp_path / "day.mp3", [CueTrack(200 * n, f"Song {n}") for n in range(count)]
    )
    texts = [(tmp_path / f"day{f' ({n})' * (n > 1)}.cue").read_text() for n in range(1, sheets + 1)]
    assert len(list(tmp_path.iterdir())) == sheets
    assert re.findall(r"Song (\d+)", "".join(texts)) == list(map(str, range(count)))
    for text in texts:
        numbers, times = re.findall(r"TRACK (\d+)", text), re.findall(r"INDEX 01 (\d+):(\d+)", text)
        assert numbers == [f"{n:02}" for n in range(1, 100)][: len(numbers)]
        seconds = [60 * int(minutes) + int(rest) for minutes, rest in times]
        assert (seconds[0], seconds) == (0, sorted(set(seconds)))


def test_a_further_sheet_never_replaces_someone_elses(tmp_path):
    (tmp_path / "day (2).cue").write_text("mine")
    with pytest.raises(FileError, match="not made by Climax Player"):
        write_cue(tmp_path / "day.cue", tmp_path / "day.mp3", [CueTrack(n, "Song") for n in range(100)])
    assert [file.read_text() for file in tmp_path.iterdir()] == ["mine"]
