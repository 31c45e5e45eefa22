import subprocess
import time

import numpy as np
import pytest
from PySide6.QtCore import QPoint, Qt

from testbed.desktop import SINK_RATE
from testbed.sounds import save
from tests.player.cli.test_sing import waltz
from tests.support.qt import choose, drag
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
