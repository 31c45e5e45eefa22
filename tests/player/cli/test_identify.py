import shutil
from xml.etree import ElementTree

import numpy as np
import pytest

from corpus.clips import changed
from testbed.band import tune
from testbed.command import climax, json_lines
from testbed.sounds import RATE, save, silence


@pytest.fixture(scope="module")
def scanned(tmp_path_factory):
    """A folder of songs, and a function that runs a command with them in its library."""
    music, home = tmp_path_factory.mktemp("music"), tmp_path_factory.mktemp("scanned")
    for seed in range(3):
        save(music / f"{seed}.flac", tune(seed), kind="flac", tags={"title": f"<Song {seed}>"})
    save(music / "1 again.mp3", np.append(silence(2), tune(1)), kind="mp3-cbr", bit_rate=64_000)
    shutil.copy(music / "2.flac", music / "2 copy.flac")

    def run(*arguments):
        return climax(*arguments, CLIMAX_HOME=str(home))

    assert run("scan", music).returncode == 0
    return music, run


def test_each_clip_gets_its_song_and_offset_or_no_match(scanned, tmp_path):
    music, run = scanned
    clips = [
        save(tmp_path / "known.mp3", tune(0)[13 * RATE : 21 * RATE], kind="mp3-cbr", bit_rate=64_000),
        save(tmp_path / "late.wav", np.append(silence(20), tune(0)[25 * RATE :])),
        save(tmp_path / "unknown.wav", tune(9)[: 8 * RATE]),
        save(tmp_path / "blip.wav", silence(0.1)),
        tmp_path / "absent.wav",
    ]
    done = run("identify", *clips, "--json")
    known, late, unknown, blip, absent = json_lines(done)
    assert (known["match"]["path"], known["match"]["offset"]) == (
        str(music / "0.flac"),
        pytest.approx(13, abs=0.1),
    )
    assert late["match"]["offset"] == pytest.approx(5, abs=0.1)
    assert (unknown["match"], blip["match"], "error" in absent, done.returncode) == (None, None, True, 1)


@pytest.mark.parametrize("method", ["pitch", "timbre", "sequence"])
def test_the_papers_methods_name_a_copy_in_mpeg7(scanned, tmp_path, method):
    done = scanned[1](
        "identify", save(tmp_path / "clip.wav", tune(0)[: 20 * RATE]), "--method", method, "--mpeg7"
    )
    assert "<Song 0>" in "".join(ElementTree.fromstring(done.stdout).itertext())


def test_duplicates_are_grouped_best_first(scanned):
    music, run = scanned
    groups = [group["paths"] for group in json_lines(run("duplicates", "--json"))]
    names = [["1.flac", "1 again.mp3"], ["2 copy.flac", "2.flac"]]
    assert groups == [[str(music / name) for name in group] for group in names]


def test_a_song_replaced_on_disk_is_no_longer_named(tmp_path):
    (music := tmp_path / "music").mkdir()
    clip = save(tmp_path / "clip.wav", tune(0)[: 8 * RATE])
    for seed, is_named in ((0, True), (1, False)):
        save(music / "song.wav", tune(seed))
        climax("scan", music)
        assert bool(json_lines(climax("identify", clip, "--json"))[0]["match"]) is is_named


def test_an_empty_library_says_to_scan_and_two_formats_are_a_wrong_call():
    done = climax("identify", "clip.wav")
    assert (done.returncode, "scan" in done.stderr) == (1, True)
    assert climax("identify", "clip.wav", "--json", "--mpeg7").returncode == 2


def test_a_long_sped_up_clip_gets_its_speed_and_pitch(scanned, tmp_path):
    clip = save(tmp_path / "fast.wav", changed(tune(0)[5 * RATE :], 1.2, 3.156))
    match = json_lines(scanned[1]("identify", clip, "--json"))[0]["match"]
    assert [match[name] for name in ("offset", "speed", "pitch")] == pytest.approx([5, 1.2, 3.16], rel=0.02)
    assert "1.20 times the speed, +3.2 semitones" in scanned[1]("identify", clip).stdout
