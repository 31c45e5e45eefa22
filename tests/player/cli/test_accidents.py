"""Wrong calls, closed streams, and failures that are no fault of the file."""

import sys

import pytest

from analysis.errors import Crashed, TooLarge
from player.cli.main import main
from testbed.collection import add_song


@pytest.fixture(autouse=True)
def _unchanged_environment(monkeypatch):
    monkeypatch.setenv("PYTHONSAFEPATH", "1")  # main sets it


@pytest.mark.parametrize(
    "call",
    [
        ["radio", "a", "--split", ""],
        ["sing", "a", "--midi", ""],
        ["mark", "", "--reset"],
        ["analyze", "a", "--jobs", "9" * 20],
    ],
)
def test_an_unset_variable_or_an_absurd_number_is_a_wrong_call(call):
    with pytest.raises(SystemExit, match="2"):
        main(call)


def test_a_closed_standard_error_stops_nothing(tmp_path, monkeypatch):
    add_song(tmp_path / "a.flac", 1)
    monkeypatch.setattr(sys, "stderr", None)
    assert main(["scan", str(tmp_path), "--tags-only"]) == 0
    sys.stderr.close()


@pytest.mark.parametrize("accident", [TooLarge, Crashed])
def test_the_next_scan_tries_again_after_an_accident(tmp_path, monkeypatch, capsys, store, accident):
    song = add_song(tmp_path / "a.flac", 1)
    with monkeypatch.context() as patch:
        patch.setattr(
            "player.jobs.analyse_and_fingerprint.analyse_and_fingerprint_files",
            lambda files, *_: (accident(each, "x") for each in files),
        )
        assert main(["scan", str(tmp_path)]) == 1
    assert main(["scan", str(tmp_path / ("x" * 300)), str(tmp_path)]) == 1
    assert len(store.fingerprints.sounds()) == 1
    capsys.readouterr()
    main(["list"])
    assert str(song) in capsys.readouterr().out
