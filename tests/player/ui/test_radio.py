import numpy as np
import pytest
from PySide6.QtCore import QPoint

from testbed.band import pop_song
from testbed.sounds import save
from tests.player.ui.test_window import LEFT, PATIENCE_MS, press
from tests.support.station import talk


@pytest.fixture
def page(window):
    window.browser.sidebar.go_to("radio")
    return window.browser.radio


def test_next_song_skipping_talk_and_next_chorus_inside_a_song(qtbot, window, page, tmp_path):
    samples, chorus_starts = pop_song()
    page.take(save(tmp_path / "show.flac", np.concatenate([talk(30), samples]), kind="flac"))
    qtbot.waitUntil(lambda: page.rows.count() == 1, timeout=PATIENCE_MS)
    transport = window.transport
    press(qtbot, window, "j")
    qtbot.waitUntil(lambda: transport.analyser.busy)
    assert transport.position_s == pytest.approx(30, abs=3)
    press(qtbot, window, "c")
    qtbot.waitUntil(lambda: transport.position_s > 40, timeout=PATIENCE_MS)
    assert transport.position_s == pytest.approx(30 + chorus_starts[0], abs=2.5)
    page.skip_talk.setChecked(True)
    transport.seek(5)
    assert transport.position_s == pytest.approx(30, abs=3)


def test_an_edge_is_corrected_on_the_zoomed_lane_before_export(qtbot, page, station, tmp_path):
    page.take(station[0])
    qtbot.waitUntil(page.lane.isVisible, timeout=PATIENCE_MS)
    page.lane.zoom(1000, 25)
    assert page.lane.shown.length == pytest.approx(60)
    edge, target = (QPoint(round(page.lane.axis.x_of(s)), 20) for s in (page.radio.segments[1].start, 35))
    qtbot.mousePress(page.lane, LEFT, pos=edge)
    qtbot.mouseMove(page.lane, target)
    qtbot.mouseRelease(page.lane, LEFT, pos=target)
    page.save_log(None, log := tmp_path / "log.csv")
    qtbot.waitUntil(log.exists)
    assert float(log.read_text().splitlines()[1].split(",")[0]) == pytest.approx(35, abs=0.1)
