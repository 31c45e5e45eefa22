import csv
import re
from datetime import datetime

import pytest

from analysis.errors import FileError
from player.export.broadcast import Airing, write_airplay_log, write_broadcast_cue
from player.files.tags import Tags
from testbed.sounds import save, tone
from tests.support.systems import needs_links

AIRINGS = [Airing(10, 200.5, Tags("=1+1", "가수")), Airing(200.5, 400), Airing(6100, 6300, Tags('A "B"'))]


def rows(path):
    return list(csv.DictReader(path.read_text("utf-8-sig").splitlines()))


def tracks(path):
    return re.findall(r'TRACK (\d+) AUDIO\s+TITLE "(.*?)".*?INDEX 01 (\S+)', path.read_text("utf-8"), re.S)


def test_the_log_keeps_titles_as_text(tmp_path):
    write_airplay_log(tmp_path / "log.csv", AIRINGS)
    known, unknown, _ = rows(tmp_path / "log.csv")
    assert known == {"start": "10", "length": "190.5", "artist": "가수", "title": "'=1+1"}
    assert unknown["title"] == ""


def test_clock_times_cross_midnight(tmp_path):
    write_airplay_log(tmp_path / "log.csv", AIRINGS, datetime.fromisoformat("2025-12-31T23:58:00+09:00"))
    row = rows(tmp_path / "log.csv")[0]
    assert (row["clock_start"], row["clock_end"]) == ("2025-12-31 23:58:10", "2026-01-01 00:01:21")


def test_talk_has_tracks_of_its_own(tmp_path):
    write_broadcast_cue(tmp_path / "show.cue", tmp_path / "show.mp3", AIRINGS, 6400)
    assert [track[1:] for track in tracks(tmp_path / "show.cue")] == [
        ("Talk", "00:00:00"),
        ("=1+1", "00:10:00"),
        ("Unknown", "03:20:38"),
        ("Talk", "06:40:00"),
        ("A 'B'", "101:40:00"),
        ("Talk", "105:00:00"),
    ]


@pytest.mark.parametrize(
    ("songs", "sheet", "last"),
    [(0, "day", ("01", "Talk", "00:00:00")), (288, "day (6)", ("91", "Talk", "1439:00:00"))],
)
def test_the_last_sheet_of_a_day_reaches_its_end(tmp_path, songs, sheet, last):
    airings = [Airing(300 * index, 300 * index + 240) for index in range(songs)]
    write_broadcast_cue(tmp_path / "day.cue", tmp_path / "day.mp3", airings, 86400)
    assert tracks(tmp_path / f"{sheet}.cue")[-1] == last


@pytest.mark.parametrize(
    "name", ["show.wav", pytest.param("link.cue", marks=needs_links), "disguised.csv", "damaged.MP3"]
)
def test_audio_is_never_replaced(tmp_path, name):
    recording = save(tmp_path / "show.wav", tone(440, 1))
    if name == "link.cue":
        (tmp_path / name).symlink_to(recording)
    save(tmp_path / "disguised.csv", tone(440, 1), kind="flac")
    (tmp_path / "damaged.MP3").write_bytes(b"ID3")
    path = tmp_path / name
    before = path.read_bytes()
    with pytest.raises(FileError):
        write_airplay_log(path, AIRINGS)
    with pytest.raises(FileError):
        write_broadcast_cue(path, recording, AIRINGS, 6400)
    assert path.read_bytes() == before


def test_an_earlier_log_or_sheet_is_replaced(tmp_path):
    for airings in (AIRINGS, AIRINGS[:1]):
        write_airplay_log(tmp_path / "log.csv", airings)
        write_broadcast_cue(tmp_path / "show.cue", tmp_path / "show.mp3", airings, 6400)
    assert (len(rows(tmp_path / "log.csv")), len(tracks(tmp_path / "show.cue"))) == (1, 3)
