import subprocess
import time

import numpy as np
import pytest
from PySide6.QtCore import QPoint, Qt

from testbed.desktop import SINK_RATE
from testbed.sounds import save
from tests.player.cli.test_sing import waltz
from tests.support.qt import choose, drag, press
from tests.support.voice import sing


@pytest.fixture
def page(window):
    window.browser.sidebar.go_to("singing")
    return window.browser.singing


@pytest.fixture
def roll(qtbot, page, tmp_path):
    (tmp_path / "waltz.notes").write_text("".join(f"{a}\t{b}\t{c}\n" for a, b, c in waltz()))
    page.take(tmp_path / "waltz.notes")
    qtbot.waitUntil(lambda: page.score.drawing.isValid())
    return page.roll


def test_corrections_carry_through_to_the_bars_and_the_export(qtbot, page, roll, tmp_path):
    assert "26 notes" in page.status.text()
    centre = roll.box_of(1).center().toPoint()
    drag(qtbot, roll, centre, centre - QPoint(0, round(2 * max(8, roll.box_of(1).height()))))
    assert roll.tune.take.notes[1].pitch == 62
    qtbot.keyClick(page.metre, Qt.Key.Key_Down)
    choose(page.make_menu(0), "A Bar Starts Here")
    qtbot.waitUntil(lambda: bool(roll.tune.rhythm.written))
    assert (roll.tune.rhythm.metre, roll.tune.rhythm.bars[0]) == ("2/4", pytest.approx(1, abs=0.1))
    page.save(score := tmp_path / "out.musicxml")
    qtbot.waitUntil(score.exists)
    assert b"<beats>2</beats>" in score.read_bytes()
    assert b"implicit" not in score.read_bytes()


def test_the_notes_are_heard(qtbot, page, roll, speaker):
    page.tune_player.seek(1.7)
    page.hear.click()
    qtbot.waitUntil(lambda: page.tune_player.position_s > 2.3)
    heard = speaker.between(time.time() - 0.3, time.time() - 0.05)
    assert np.abs(np.fft.rfft(heard, SINK_RATE)).argmax() == pytest.approx(262, abs=4)


def test_a_recorded_take_is_kept_and_transcribed(qtbot, sound_server, page, home, tmp_path):
    page.record.click()
    voice = save(tmp_path / "voice.wav", sing([(0.5, 1, 57), (1.1, 1.6, 64)]))
    with subprocess.Popen(["paplay", voice]) as singer:
        qtbot.waitUntil(lambda: singer.poll() is not None)
    qtbot.wait(400)
    page.record.click()
    qtbot.waitUntil(lambda: page.roll.tune is not None)
    assert [round(note.pitch) for note in page.roll.tune.take.notes] == [57, 64]
    assert len(list((home.data / "takes").iterdir())) == 1


def test_corrections_outlast_a_restart_a_lost_library_and_a_moved_file(
    qtbot, window, page, roll, launch, home, tmp_path
):
    choose(page.make_menu(3), "Delete")
    choose(page.make_menu(0), "A Bar Starts Here")
    window.close()
    for file in home.data.glob("library.sqlite*"):
        file.unlink()
    (window := launch()).browser.sidebar.go_to("singing")
    page = window.browser.singing
    page.take((tmp_path / "waltz.notes").rename(tmp_path / "moved.notes"))
    qtbot.waitUntil(lambda: "25 notes" in page.status.text())
    assert page.roll.tune.rhythm.bars[0] == pytest.approx(1, abs=0.1)
    choose(page.make_menu(0), "Undo All Corrections")
    qtbot.waitUntil(lambda: not window.client.library.storage.read("SELECT * FROM corrections"))
    qtbot.waitUntil(lambda: "26 notes" in page.status.text())


def test_unsure_bars_say_so_and_one_click_tries_the_next_best(qtbot, page, tmp_path):
    pitches = 60 + np.random.default_rng(0).integers(8, size=23)
    (file := tmp_path / "even.notes").write_text(
        "".join(f"{1 + 0.4 * n} {1.38 + 0.4 * n} {p}\n" for n, p in enumerate(pitches))
    )
    page.take(file)
    qtbot.waitUntil(lambda: "unsure" in page.status.text())
    seen = [page.roll.tune.rhythm.bars]
    for _ in range(4):
        page.other.click()
        qtbot.waitUntil(lambda: bool(page.roll.tune.rhythm.written))
        seen.append(page.roll.tune.rhythm.bars)
    assert (len(set(seen)), seen[-1]) == (4, seen[0])


def test_space_plays_and_pauses_the_take(qtbot, window, page, roll, sound_server):
    for is_playing in (True, False):
        press(qtbot, window, Qt.Key.Key_Space)
        qtbot.waitUntil(lambda wanted=is_playing: page.tune_player.is_playing == wanted)
