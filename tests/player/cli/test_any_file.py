"""Every command, on the files that strangers bring."""

import os
import signal
import struct
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

from testbed.band import tune
from testbed.command import CLIMAX, climax, environment, json_lines
from testbed.sounds import RATE, save, silence, tone

pytestmark = pytest.mark.skipif(
    sys.platform != "linux", reason="Windows lacks pipes among files, Unix signals and any bytes in a name"
)

CAUSES = {
    "empty.mp3": "empty",
    "page.mp3": "web page",
    "script.mp3": "not audio but text",
    "pipe.mp3": "not a regular file",
    "link.mp3": "link that leads nowhere",
    "bought.m4p": "DRM",
}
PCM, FLOAT, MU_LAW = 1, 3, 7


def write_wav(path, samples, rate, encoding=PCM):
    width, data = samples.itemsize, samples.tobytes()
    form = struct.pack("<IHHIIHH", 16, encoding, 1, rate, rate * width, width, 8 * width)
    body = b"WAVEfmt " + form + b"data" + struct.pack("<I", len(data)) + data
    path.write_bytes(b"RIFF" + struct.pack("<I", len(body)) + body)
    return path


def hours_long(path, hours):
    """At one sample a second, so that it is small."""
    return write_wav(path, np.random.default_rng(0).integers(-9999, 9999, round(hours * 3600), np.int16), 1)


@pytest.fixture(scope="module")
def awkward(tmp_path_factory):
    folder, music = tmp_path_factory.mktemp("awkward"), tune(1, bars=2)
    whole = save(folder / "SHOUTED.MP3", music, kind="mp3-cbr").read_bytes()
    half = len(whole) // 2
    (folder / "cut.mp3").write_bytes(whole[:half])
    (folder / "damaged.mp3").write_bytes(whole[:half] + bytes(range(256)) * 9 + whole[half + 2304 :])
    save(folder / os.fsdecode(b"really flac \xfc.mp3"), music, kind="flac")
    save(folder / "surround.flac", np.tile(tone(330, 0.5, 96000), (6, 1)), 96000, kind="flac")
    save(folder / "cancelling.wav", np.stack([tune(1, bars=4), -tune(1, bars=4)]))
    save(folder / "silence.wav", silence(2))
    save(folder / "drone.wav", tone(110, 3))
    save(folder / "blip.wav", tone(440, 0.1))
    write_wav(folder / "phone.wav", np.arange(16000).astype(np.uint8), 8000, MU_LAW)
    write_wav(
        folder / "nan.wav", np.where(np.arange(len(music)) % 999, music, np.nan).astype("f4"), RATE, FLOAT
    )
    (folder / "empty.mp3").touch()
    (folder / "page.mp3").write_text("<!DOCTYPE html>\n<html><body>Not found</body></html>")
    (folder / "script.mp3").write_text("ffconcat version 1.0\nfile 'cut.mp3'\n")
    os.mkfifo(folder / "pipe.mp3")
    (folder / "link.mp3").symlink_to("nowhere")
    bought = save(folder / "bought.m4p", music, kind="m4a")
    bought.write_bytes(bought.read_bytes().replace(b"mp4a", b"drms"))
    return folder


@pytest.fixture(scope="module")
def scanned(tmp_path_factory):
    """A home whose library has one song, and that song."""
    home, song = tmp_path_factory.mktemp("scanned"), tmp_path_factory.mktemp("music") / "song.wav"
    assert climax("scan", save(song, tune(1, bars=6)).parent, CLIMAX_HOME=str(home)).returncode == 0
    return str(home), song


def by_name(done):
    return {Path(line["path"]).name: line for line in json_lines(done)}


def check_causes(lines, causes):
    errors = {name: line["error"] for name, line in lines.items() if "error" in line}
    assert errors.keys() == causes.keys()
    assert all(causes[name] in error for name, error in errors.items()), errors


@pytest.mark.parametrize(
    "command",
    [
        "analyze --jobs 1",
        "analyze --jobs 1 --method paper",
        "radio",
        "radio --method paper",
        *(f"identify --method {method}" for method in ("auto", "pitch", "timbre", "sequence")),
        "sing --jobs 1",
        "preview --jobs 1 --format wav --out clips",
    ],
)
def test_what_decodes_gets_a_result_and_the_rest_a_cause(command, awkward, scanned, tmp_path):
    done = climax(*command.split(), awkward, "--json", cwd=tmp_path, CLIMAX_HOME=scanned[0])
    lines = by_name(done)
    assert done.returncode == 1
    assert "Warning" not in done.stderr
    assert lines.keys() == {path.name for path in awkward.iterdir()}
    check_causes(lines, CAUSES | ({"silence.wav": "silent"} if "preview" in command else {}))
    if command.endswith("auto"):
        assert lines["cancelling.wav"]["match"]["path"] == str(scanned[1])


def test_scan_names_the_bad_files_and_keeps_a_track_that_is_too_long(awkward, tmp_path):
    long = hours_long(tmp_path / "long.wav", 4.1)
    check_causes(
        by_name(climax("scan", awkward, long, "--jobs", 1, "--json")), CAUSES | {long.name: "4 hours"}
    )
    assert long.name not in by_name(climax("scan", "--json"))
    assert by_name(climax("list", "--json")).keys() == {long.name, *os.listdir(awkward)} - CAUSES.keys()  # noqa: PTH208


@pytest.mark.parametrize(
    ("command", "hours", "cause"),
    [("mark --chorus 1-9", 4.1, "4 hours"), ("radio", 48.1, "48 hours"), ("sing", 0.6, "30 minutes")],
)
def test_a_recording_past_the_limit_is_refused(command, hours, cause, tmp_path):
    done = climax(*command.split(), hours_long(tmp_path / "long.wav", hours))
    assert done.returncode == 1
    assert f"long.wav: it is over {cause}" in done.stderr


def start(command, *paths, home, folder, stdout=subprocess.PIPE):
    return subprocess.Popen(
        [*CLIMAX, *command.split(), *paths, "--json"],
        stdout=stdout,
        stderr=subprocess.PIPE,
        env=environment(CLIMAX_HOME=home, TMPDIR=str(folder)),
        start_new_session=True,
    )


@pytest.mark.parametrize("command", ["analyze --jobs 1", "radio"])
def test_ctrl_c_ends_quietly_and_leaves_nothing(command, scanned, tmp_path):
    long = hours_long(tmp_path / "long.wav", 3)
    with start(command, scanned[1], long, home=scanned[0], folder=tmp_path) as process:
        process.stdout.readline()
        os.killpg(process.pid, signal.SIGINT)  # a terminal signals the workers too
        _, complaints = process.communicate(timeout=60)  # the pipes close once every worker has gone
    assert (process.returncode, complaints) == (130, b"")
    assert list(tmp_path.iterdir()) == [long]


@pytest.mark.parametrize("command", ["analyze", "list"])
def test_a_closed_pipe_ends_quietly(command, scanned, tmp_path):
    reader, writer = os.pipe()
    os.close(reader)
    paths = [] if command == "list" else [scanned[1]]
    with start(command, *paths, home=scanned[0], folder=tmp_path, stdout=writer) as process:
        os.close(writer)
        assert process.communicate(timeout=60)[1] == b""
    assert process.returncode == 1
