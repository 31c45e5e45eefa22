import numpy as np
import pytest
from PySide6.QtCore import QPoint

from testbed.band import pop_song
from testbed.sounds import save
from tests.support.fake_engine import settle
from tests.support.qt import drag, press
from tests.support.station import talk


@pytest.fixture
def page(window):
    window.browser.sidebar.go_to("radio")
    return window.browser.radio


def test_next_song_skipping_talk_and_next_chorus_inside_a_song(qtbot, window, page, tmp_path):
    samples, chorus_starts = pop_song()
    page.take(save(tmp_path / "show.flac", np.concatenate([talk(30), samples]), kind="flac"))
    qtbot.waitUntil(lambda: page.rows.count() == 1)
    transport = window.transport
    press(qtbot, window, "j")
    qtbot.waitUntil(lambda: transport.analyser.busy)
    assert transport.position_s == pytest.approx(30, abs=3)
    press(qtbot, window, "c")
    qtbot.waitUntil(lambda: transport.position_s > 40)
    assert transport.position_s == pytest.approx(30 + chorus_starts[0], abs=2.5)
    page.skip_talk.setChecked(True)
    transport.seek(5)
    assert transport.position_s == pytest.approx(30, abs=3)


def test_an_edge_is_corrected_on_the_zoomed_lane_before_export(qtbot, page, station, tmp_path):
    page.take(station[0])
    qtbot.waitUntil(lambda: page.map is not None and page.map.isVisible() and page.map.width() > 500)
    page.map.zoom(1000, 25)
    assert page.map.shown.length == pytest.approx(60)
    drag(
        qtbot,
        page.map,
        *(QPoint(round(page.map.axis.x_of(s)), 20) for s in (page.radio.segments[1].start, 35)),
    )
    page.save_log(None, log := tmp_path / "log.csv")
    qtbot.waitUntil(log.exists)
    assert float(log.read_text().splitlines()[1].split(",")[0]) == pytest.approx(35, abs=0.1)


def test_after_damage_to_an_mp3_the_lane_and_the_sound_still_agree(qtbot, window, page, station, tmp_path):
    data = bytearray(station[0].read_bytes())
    data[30_000:90_000] = bytes(60_000)  # 10 s of the opening talk, at 48 kb/s
    (damaged := tmp_path / "damaged.mp3").write_bytes(data)
    page.take(damaged)
    qtbot.waitUntil(lambda: page.rows.count() > 0)
    on_air_s = next(each.start for each in page.radio.segments if each.label == "music" and each.start > 15)
    page.radio.play_from(on_air_s)
    settle(window.transport)
    assert window.transport.position_s == pytest.approx(on_air_s - 10, abs=0.3)
    assert page.radio.position_s == pytest.approx(on_air_s)
