import pytest

from testbed.band import play
from testbed.command import climax, json_lines
from testbed.sounds import save


def test_a_folder_is_cut_at_the_users_marks(tmp_path):
    songs = [save(tmp_path / f"{tune}.wav", play([0, 3, 4, 0], tune=tune)) for tune in (1, 2)]
    (tmp_path / "3.mp3").write_text("not audio")
    climax("mark", songs[0], "--chorus", "2.5-6")

    done = climax("preview", ".", "--out", "clips", "--seconds", "3", "--json", cwd=tmp_path)

    first, second, bad = json_lines(done)
    assert done.returncode == 1
    assert (first["output"], first["start"], first["end"]) == (str(tmp_path / "clips" / "1.mp3"), 2.5, 5.5)
    assert second["end"] - second["start"] == pytest.approx(3, abs=0.002)
    assert "not audio" in bad["error"]
    assert climax("preview", songs[0], "--out", tmp_path / "one", "--join", "mix.flac").returncode == 0
    assert sorted(each.name for each in (tmp_path / "one").iterdir()) == ["mix.cue", "mix.flac"]


@pytest.mark.parametrize(
    "flags", ["--seconds nan", "--seconds 0", "--join ../x", "--preset iphone --seconds 41", "--loudness 14"]
)
def test_a_wrong_call_writes_nothing(tmp_path, flags):
    assert climax("preview", "a.mp3", "--out", "clips", *flags.split(), cwd=tmp_path).returncode == 2
    assert not list(tmp_path.iterdir())
