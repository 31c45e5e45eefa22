import json
import os
import subprocess
import sys
from dataclasses import FrozenInstanceError, asdict
from xml.etree import ElementTree

import pytest
from PySide6.QtGui import QImage

import analysis
from analysis.structure.types import LABEL_OF
from player.demo.score import EIGHTH_S
from player.ui.theme import LIGHT
from testbed.command import CLIMAX, climax, environment, json_lines
from testbed.sounds import save, tone
from tests.support.systems import ON_WINDOWS, not_on_windows, odd_name


def test_json_has_the_fields_that_scripts_rely_on(song):
    done = climax("analyze", song.name, "--json", "--method", "paper", cwd=song.parent)
    (result,) = json_lines(done)
    assert (done.returncode, done.stderr) == (0, "")
    assert (result["path"], result["method"], result["edited"]) == (str(song), "paper", False)
    assert 0 <= result["music_start"] < 1
    assert result["sections"][-1]["end"] == result["duration"]
    assert {"start", "end", "label", "group"} <= result["sections"][0].keys()
    assert any(each["start"] <= result["climax"]["start"] < each["end"] for each in result["choruses"])


def test_json_gives_the_tempo_and_each_sections_role(song, tmp_path):
    music, drone = json_lines(climax("analyze", song, save(tmp_path / "a.wav", tone(220, 30)), "--json"))
    assert (music["tempo"], drone["tempo"]) == (pytest.approx(30 / EIGHTH_S, abs=0.2), None)
    assert all(LABEL_OF[each["role"]] == each["label"] for each in music["sections"] + drone["sections"])
    assert {"verse", "chorus"} <= {each["role"] for each in music["sections"]}


def test_a_bad_file_fails_alone_and_the_order_is_kept(tmp_path):
    names = ["1.wav", "2.mp3", odd_name(b"3 caf\xe9.WAV"), "10 노래.wav"]
    for index, name in enumerate(names):
        save(tmp_path / name, tone(200 + index, 1))
    (tmp_path / "2.mp3").write_bytes(b"")
    (tmp_path / "notes.txt").write_text("not audio")
    if not ON_WINDOWS:
        (tmp_path / "loop").symlink_to(tmp_path)
    done = climax("analyze", tmp_path, "--json", "--jobs", "2", LC_ALL="C")
    results = json_lines(done)
    assert done.returncode == 1
    assert [result["path"] for result in results] == [str(tmp_path / name) for name in names]
    assert [result.get("error") for result in results] == [None, "the file is empty", None, None]


def test_people_get_a_table_and_errors_on_standard_error(song, tmp_path):
    done = climax("analyze", tmp_path / "gone.mp3", song)
    assert done.stderr == f"climax: {tmp_path / 'gone.mp3'}: no such file or directory\n"
    assert "chorus" in done.stdout
    assert "Climax:" in done.stdout


@pytest.mark.parametrize(
    "arguments", [["analyze"], ["analyze", ""], ["analyze", "a", "--jobs", "0"], ["analyse", "a"], ["--nope"]]
)
def test_a_wrong_call_exits_with_2(arguments):
    assert climax(*arguments).returncode == 2


@not_on_windows("Windows has no pseudo-terminal files")
def test_a_terminal_gets_a_progress_bar(tmp_path):
    terminal, device = os.openpty()
    command = [*CLIMAX, "analyze", save(tmp_path / "a.wav", tone(440, 1)), "--json"]
    done = subprocess.run(command, stdout=subprocess.PIPE, stderr=device, env=environment(TERM="xterm"))
    os.close(device)
    assert b"Analysing" in os.read(terminal, 1 << 16)
    assert len(json_lines(done)) == 1
    os.close(terminal)


def test_help_imports_nothing_heavy():
    command = [sys.executable, "-X", "importtime", *CLIMAX[1:], "--help"]
    done = subprocess.run(command, capture_output=True, text=True, env=environment())
    imported = {line.split("|")[-1].strip().split(".")[0] for line in done.stderr.splitlines()}
    assert "analyze" in done.stdout
    assert "argparse" in imported
    assert not imported & {"PySide6", "librosa", "numpy", "av"}


@pytest.mark.parametrize("display", [None, ":9876"])
@not_on_windows("Windows always has a display")
def test_with_no_display_the_player_prints_the_demo_song(display):
    done = climax(DISPLAY=display)
    assert done.returncode == 0
    assert "Choruses: 0:" in done.stdout


@pytest.mark.parametrize("command", ["analyze", "scan"])
def test_the_default_analysis_imports_neither_scipy_nor_librosa(song, command):
    imports = climax(command, song.parent, PYTHONPROFILEIMPORTTIME="1").stderr  # the workers' too
    assert "numpy" in imports
    assert "scipy" not in imports and "librosa" not in imports


def test_the_map_and_the_labels_are_written_without_a_display(song, tmp_path):
    png, svg, labels = (tmp_path / name for name in ("map.PNG", "map.svg", "labels.txt"))
    (result,) = json_lines(done := climax("analyze", song, "--json", "--plot", png, "--labels", labels))
    assert (done.returncode, done.stderr) == (0, "")
    rows = [line.split("\t") for line in labels.read_text().splitlines()]
    assert [row[2] for row in rows] == [*(each["role"] for each in result["sections"]), "climax"]
    assert float(rows[-1][0]) == pytest.approx(result["climax"]["start"], abs=0.001)
    picture = QImage(png)
    assert LIGHT.accent in {picture.pixelColor(x, 40).name() for x in range(picture.width())}
    assert climax("analyze", song, "--plot", svg).returncode == 0
    assert {"Chorus", "Verse", "0:30"} <= {
        text.strip() for text in ElementTree.parse(svg).getroot().itertext()
    }


def test_one_output_file_needs_one_input_and_never_replaces_a_song(tmp_path):
    one, other = (save(tmp_path / name, tone(440, 1)) for name in ("a.wav", "b.wav"))
    assert climax("analyze", tmp_path, "--labels", tmp_path / "x.txt").returncode == 2
    assert climax("analyze", one, "--plot", tmp_path / "x.jpg").returncode == 2
    before, done = other.read_bytes(), climax("analyze", one, "--labels", other)
    assert (done.returncode, other.read_bytes()) == (1, before)
    assert "it is an audio file" in done.stderr


@pytest.mark.parametrize("method", ["auto", "paper"])
def test_the_python_function_gives_the_commands_fields_and_stores_nothing(song, climax_home, method):
    report = analysis.analyse(str(song), method=method)
    assert list(climax_home.iterdir()) == []
    assert [json.loads(json.dumps(asdict(report)))] == json_lines(
        climax("analyze", song, "--json", "--method", method)
    )
    with pytest.raises(FrozenInstanceError):
        report.sections[0].label = "chorus"


def test_the_python_function_names_a_bad_file(tmp_path):
    with pytest.raises(analysis.FileError, match=r"gone\.mp3: no such file"):
        analysis.analyse(tmp_path / "gone.mp3")
    assert analysis.__all__ == ["FileError", "analyse"]
