import shutil
import subprocess

import numpy as np
import pytest

from player.jobs.runner import Runner
from player.jobs.scan import analyse_tracks, pending_analysis, scan_tags
from testbed.band import tune
from testbed.sounds import RATE, save
from tests.player.ui.test_browsing import wait_for_titles


@pytest.fixture
def page(window, store, tmp_path):
    (music := tmp_path / "music").mkdir()
    for seed in range(2):
        save(music / f"{seed}.flac", tune(seed), kind="flac", tags={"title": f"Song {seed}"})
    shutil.copy(music / "0.flac", music / "copy.flac")
    library = window.client.library
    assert not list(scan_tags(library, [music]))
    list(analyse_tracks(library, store, Runner(), pending_analysis(library, store)))
    window.browser.sidebar.go_to("identify")
    return window.browser.identify


def test_a_moment_of_a_long_file_is_named_and_played_on(qtbot, window, page, tmp_path):
    page.identify(save(tmp_path / "film.m4a", np.append(tune(0)[: 20 * RATE], tune(1)), kind="m4a"))
    qtbot.waitUntil(page.moment.isVisible)
    page.moment.setValue(32)
    wait_for_titles(qtbot, page, ["Song 1", "Song 0"])
    page.play_on.click()
    qtbot.waitUntil(lambda: window.windowTitle().startswith("Song 1"))
    assert window.transport.position_s == pytest.approx(12, abs=0.4)


def test_a_song_in_the_room_is_named_through_the_microphone(qtbot, sound_server, page, tmp_path):
    with subprocess.Popen(["paplay", save(tmp_path / "room.wav", tune(1)[10 * RATE :])]) as room:
        try:
            page.listen.click()
            wait_for_titles(qtbot, page, ["Song 1"])
        finally:
            room.terminate()
    assert page.listen.text() == "Listen"


def test_duplicates_are_listed_under_the_best(qtbot, window, page):
    window.browser.sidebar.go_to("duplicates")
    wait_for_titles(qtbot, window.browser.duplicates, ["Song 0", "    └ Song 0"])
