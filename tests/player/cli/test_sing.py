import pytest

from testbed.command import climax, json_lines
from testbed.sounds import save, silence
from tests.support.voice import sing

# A waltz at 100 beats a minute with one beat of pickup: (beats, pitch).
PHRASE = [(1, 55), (2, 60), (1, 62), (2, 64), (1, 62), (2, 65), (1, 64), (2, 62)]


def waltz():
    notes, at = [], 1.0
    for beats, pitch in PHRASE * 3 + [(1, 59), (3, 60)]:
        notes.append((round(at, 2), round(at + 0.6 * beats - 0.06, 2), pitch))
        at += 0.6 * beats
    return notes


def test_a_sung_waltz_gets_its_notes_bars_and_files(tmp_path):
    take = save(tmp_path / "take.wav", sing(waltz()))
    done = climax("sing", take, "--json", "--midi", tmp_path / "a.mid", "--musicxml", tmp_path / "a.musicxml")
    (result,) = json_lines(done)
    assert [round(note["pitch"]) for note in result["notes"]] == [pitch for *_, pitch in waltz()]
    assert (result["metre"], result["tempo"], result["key"]) == ("3/4", pytest.approx(100, abs=3), "C major")
    assert result["bars"][:2] == pytest.approx([1.6, 3.4], abs=0.1)
    assert (tmp_path / "a.mid").read_bytes().startswith(b"MThd")
    assert b'implicit="yes"' in (tmp_path / "a.musicxml").read_bytes()


@pytest.mark.parametrize("method", ["auto", "paper"])
def test_notes_files_silence_and_bad_lines(tmp_path, method):
    (tmp_path / "good.NOTES").write_text(
        "".join(f"{a},{b},{c}\r\n" for a, b, c in waltz()), encoding="utf-16"
    )
    (tmp_path / "bad.notes").write_text("1\t2\t60\n2\t3\tsixty\n")
    takes = (tmp_path / "good.NOTES", tmp_path / "bad.notes", save(tmp_path / "quiet.wav", silence(3)))
    good, bad, quiet = json_lines(climax("sing", *takes, "--json", "--method", method))
    assert len(good["notes"]) == len(waltz())
    assert "line 2" in bad["error"]
    assert (quiet["notes"], quiet["metre"], quiet["tempo"], quiet["bars"]) == ([], None, None, None)
    assert quiet["note"]
    assert "C4" in climax("sing", takes[0], "--method", method).stdout


def test_one_output_needs_one_take():
    assert climax("sing", "a.wav", "b.wav", "--midi", "x.mid").returncode == 2
