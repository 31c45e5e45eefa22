import csv
from itertools import pairwise

import numpy as np
import pytest

from player.files.tags import read_tags
from testbed.command import climax, json_lines
from testbed.sounds import save, silence, tone


def test_songs_are_found_named_recognised_again_and_exported(station, tmp_path):
    recording, edges, music = station
    climax("scan", music)
    log, cue, songs = tmp_path / "log.csv", tmp_path / "show.cue", tmp_path / "songs"
    exports = ("--csv", log, "--cue", cue, "--split", songs, "--started", "2026-06-06 23:59:00")
    done = climax("radio", recording, "--json", *exports)
    segments = json_lines(done)[0]["segments"]
    assert done.returncode == 0
    assert [each["label"] for each in segments] == [
        "talk",
        "music",
        "music",
        "talk",
        "music",
        "talk",
        "music",
    ]
    assert [each["start"] for each in segments] == pytest.approx(edges[:-1], abs=3)
    assert [each["start"] for each in segments[1:4]] == pytest.approx(edges[1:4], abs=0.7)
    named = [each["match"] and each["match"]["title"] for each in segments if each["label"] == "music"]
    assert named == ["=노래 0", "=노래 1", None, None]
    assert [each["repeat_of"] for each in segments] == [None] * 6 + [4]
    with log.open(encoding="utf-8-sig", newline="") as file:
        second = list(csv.DictReader(file))[1]
    assert (second["title"], second["clock_start"][:10]) == ("'=노래 1", "2026-06-07")
    assert cue.read_text(encoding="utf-8-sig").count("TRACK") == 7
    assert [read_tags(path).title for path in sorted(songs.iterdir())][:2] == named[:2]


@pytest.mark.parametrize("fill", [bytes, np.random.default_rng(0).bytes], ids=["zeros", "noise"])
def test_damage_is_reported_and_later_times_stay_right(station, tmp_path, fill):
    recording, edges, _ = station
    content = bytearray(recording.read_bytes())
    content[6000 * 40 : 6000 * 60] = fill(6000 * 20)
    (damaged := tmp_path / "damaged.mp3").write_bytes(content)
    done = climax("radio", damaged, "--json")
    (result,) = json_lines(done)
    assert result["duration"] == pytest.approx(edges[-1], abs=0.2)
    assert (result["damaged"][0]["start"], result["damaged"][-1]["end"]) == pytest.approx((40, 60), abs=0.5)
    assert "damaged from" in done.stderr


@pytest.mark.parametrize("method", ["auto", "paper"])
def test_anything_that_decodes_is_covered(tmp_path, method):
    for name, samples in {"blip": tone(440, 0.1), "drone": tone(220, 70), "nothing": silence(5)}.items():
        save(tmp_path / f"{name}.wav", samples)
    results = json_lines(climax("radio", tmp_path, "--json", "--method", method))
    assert len(results) == 3
    for result in results:
        edges = [(each["start"], each["end"]) for each in result["segments"]]
        assert (edges[0][0], edges[-1][1]) == (0, result["duration"])
        assert all(first[1] == second[0] for first, second in pairwise(edges))


@pytest.mark.parametrize("arguments", [["a.mp3", "b.mp3", "--csv", "x.csv"], ["a.mp3", "--started", "noon"]])
def test_a_wrong_call_exits_with_2(arguments):
    assert climax("radio", *arguments).returncode == 2
