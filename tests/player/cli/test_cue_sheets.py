"""An album in one file."""

import struct
from contextlib import closing

import numpy as np
import pytest

from analysis.audio.decoder import open_audio
from analysis.audio.excerpt import read_excerpt
from analysis.span import Span
from player.files.finding import find_audio
from player.library.library import Library
from testbed.collection import scan, tracks
from testbed.command import climax, json_lines
from testbed.listening import clock
from testbed.sounds import FORMATS, RATE, save

SHEET = """REM GENRE Rock
REM DATE 1999
PERFORMER "바람 밴드"
TITLE "하늘 아래"
FILE "C:\\rips\\Album.wav" WAVE
  TRACK 01 AUDIO
    TITLE "첫 번째 노래"
    INDEX 01 00:00:00
  TRACK 02 AUDIO
    TITLE "Say "hi"/bye"
    PERFORMER "Guest"
    INDEX 00 00:03:00
    INDEX 01 00:04:15
""".replace("\n", "\r\n")
LISTED = [("첫 번째 노래", "바람 밴드", 0.0, 4.2), ('Say "hi"/bye', "Guest", 4.2, 9.0)]


@pytest.fixture
def image(tmp_path):
    (tmp_path / "album.cue").write_bytes(SHEET.encode())
    return save(tmp_path / "album.flac", clock(9), kind="flac")


def listed():
    return [
        tuple(line[name] for name in ("title", "artist", "start", "end"))
        for line in json_lines(climax("list", "--json", "--sort", "album"))
    ]


@pytest.mark.parametrize("where", ["cp949", "utf-16", "embedded"])
def test_each_track_is_a_song_of_the_library(tmp_path, where):
    image = save(
        tmp_path / "album.flac",
        clock(9),
        kind="flac",
        tags={"CUESHEET": SHEET} if where == "embedded" else {},
    )
    if where != "embedded":
        (tmp_path / "other name.CUE").write_bytes(SHEET.encode(where))
    assert climax("scan", tmp_path).returncode == 0
    assert listed() == LISTED
    (line,) = json_lines(climax("list", "--json", "--where", "artist:guest genre:rock year:1999"))
    assert (line["path"], line["album"], line["track"], line["duration"]) == (str(image), "하늘 아래", 2, 4.8)


def test_flacs_own_cue_block(tmp_path):
    data = (image := save(tmp_path / "album.flac", clock(9), kind="flac")).read_bytes()
    entries = b"".join(
        struct.pack(">QB26xBQB3x", at * RATE, number, 1, 0, 1) for number, at in ((1, 0), (2, 4))
    )
    block = bytes(395) + b"\3" + entries + struct.pack(">QB27x", 9 * RATE, 255)
    image.write_bytes(data[:42] + b"\5" + len(block).to_bytes(3) + block + data[42:])
    climax("scan", tmp_path, "--tags-only")
    assert listed() == [("album 01", "", 0, 4), ("album 02", "", 4, 9)]


def test_tracks_follow_their_sheet_and_their_file_with_the_users_data(image, home, tmp_path):
    with closing(Library(home)) as library:
        scan(library, tmp_path)
        second = tracks(library, "guest")[0].path
        library.listening.count_play(second)
        playlist = library.playlists.create("Mix", [second])
        (tmp_path / "moved").mkdir()
        for name in ("album.flac", "album.cue"):
            (tmp_path / name).rename(tmp_path / "moved" / name)
        scan(library)
        assert [(each.plays, each.missing) for each in tracks(library, sort="album")] == [
            (0, False),
            (1, False),
        ]
        assert [each.path.parent for each in library.playlists.entries(playlist)] == [
            tmp_path / "moved/album.flac"
        ]
        (tmp_path / "moved/album.cue").unlink()
        scan(library)
        assert [each.path for each in tracks(library)] == [tmp_path / "moved/album.flac"]


def test_commands_give_a_line_for_each_track_in_the_files_time(image, tmp_path):
    lines = json_lines(climax("analyze", "--json", tmp_path / "album.cue"))
    assert [
        (each["path"], each["track"], each["sections"][0]["start"], each["sections"][-1]["end"])
        for each in lines
    ] == [
        (str(image), 1, 0, 4.2),
        (str(image), 2, 4.2, 9),
    ]
    assert [
        ("track" in each, each["duration"]) for each in json_lines(climax("analyze", "--json", tmp_path))
    ] == [(False, 9)]
    clips = json_lines(
        climax("preview", "--json", tmp_path / "album.cue", "--out", tmp_path / "out", "--join", "both")
    )
    assert [(each["track"], each["start"], each["end"]) for each in clips] == [(1, 0, 4.2), (2, 4.2, 9)]
    assert [each["track"] for each in json_lines(climax("analyze", "--json", tmp_path / "out/both.cue"))] == [
        1,
        2,
    ]


@pytest.mark.parametrize("kind", ["flac", "wav", "mp3-vbr", "m4a", "ogg"])
def test_a_track_is_exactly_its_part_of_the_file(tmp_path, kind):
    (tmp_path / "album.cue").write_bytes(SHEET.encode())
    image = save(tmp_path / f"album{FORMATS[kind][0]}", clock(9), kind=kind)

    def decoded(path):
        with open_audio(path) as decoder:
            return np.concatenate(list(decoder.blocks()))

    first, second = find_audio([tmp_path / "album.cue"])
    np.testing.assert_allclose(np.concatenate([decoded(first), decoded(second)]), decoded(image), atol=0.02)
    np.testing.assert_allclose(
        read_excerpt(second, Span(1, 2)).samples[0], decoded(second)[RATE : 2 * RATE], atol=0.02
    )


@pytest.mark.parametrize(
    ("sheet", "cause"),
    [
        ("hello", "not a cue sheet"),
        (SHEET.replace("00:04:15", "59:00:00"), "past the end"),
        (SHEET + 'FILE "b.wav" WAVE\nTRACK 3 AUDIO\nINDEX 01 0:0:0', "no such file"),
    ],
)
def test_a_bad_sheet_costs_only_what_is_bad(image, tmp_path, sheet, cause):
    (tmp_path / "album.cue").write_bytes(sheet.encode())
    *good, bad = json_lines(climax("analyze", "--json", tmp_path / "album.cue"))
    assert (cause in bad["error"], any("error" in each for each in good)) == (True, False)
