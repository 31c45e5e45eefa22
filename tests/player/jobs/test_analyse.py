import queue
import shutil
import threading

import pytest

from analysis.errors import FileError
from player.jobs.analyse import analyse_files
from player.jobs.analyst import Analyst, Request
from player.jobs.runner import Runner
from player.library.caches import results
from player.library.caches.results import ResultStore
from testbed.sounds import save, tone


def analyse(path, store, **options):
    """Return the analysis, and whether the file had to be decoded for it."""
    told = []
    (outcome,) = analyse_files([path], store, Runner(), progress=told.append, **options)
    return outcome.analysis, bool(told)


@pytest.fixture
def track(tmp_path):
    return save(tmp_path / "a.flac", tone(440, 3), kind="flac")


def test_a_stored_result_equals_a_fresh_one(song, store):
    first, _ = analyse(song, store)
    assert analyse(song, store) == (first, False)
    assert analyse(song, store, fresh=True) == (first, True)


def test_moving_and_retagging_keep_the_result(track, store, tmp_path):
    analyse(track, store)
    moved = shutil.move(track, tmp_path / "b.flac")
    save(moved, tone(440, 3), kind="flac", tags={"title": "New"})
    assert not analyse(moved, store)[1]


def test_other_sound_under_the_same_name_is_analysed_again(track, store):
    analyse(track, store)
    save(track, tone(440, 5), kind="flac")
    assert analyse(track, store)[0].duration == 5


def test_a_result_of_an_older_version_is_made_again(track, store, monkeypatch):
    analyse(track, store)
    monkeypatch.setattr(results, "version_of", lambda method: "newer")
    assert analyse(track, store)[1]


def test_a_damaged_store_starts_again(track, home, caplog):
    home.cache.mkdir()
    (home.cache / "analyses.sqlite").write_bytes(b"not a database" * 500)
    store = ResultStore(home)
    assert [analyse(track, store)[1] for _ in range(2)] == [True, False]
    assert "damaged" in caplog.text
    store.close()


def test_a_store_that_cannot_be_written_costs_one_warning(track, home, store, caplog):
    home.cache.write_text("a file where the folder should be")
    assert analyse(track, store)[0].duration == 3
    assert len(caplog.records) == 1


def test_a_new_request_cancels_the_running_one(song, track, store):
    done, started, proceed, heard = queue.Queue(), threading.Event(), threading.Event(), []

    def on_progress(request, fraction):
        heard.append(request.path)
        started.set()
        proceed.wait(10)

    analyst = Analyst(store, on_progress, lambda request, outcome: done.put(outcome))
    analyst.want([Request(song, "auto")])
    assert started.wait(10)
    analyst.want([Request(track, "auto"), Request(track.with_name("gone.mp3"), "auto")])
    proceed.set()
    assert done.get(timeout=10).path == track
    assert isinstance(done.get(timeout=10), FileError)
    assert heard.count(song) == 1
    analyst.close()
