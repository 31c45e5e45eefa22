import numpy as np
import pytest
from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QImage

from analysis.span import Span
from tests.support.tasks import crash


@pytest.fixture
def inspector(qtbot, playing):
    qtbot.keyClick(playing, "i")
    qtbot.waitUntil(lambda: bool(playing.inspector.panels))
    return playing.inspector


def test_it_follows_the_method(qtbot, playing, inspector):
    ((_, learned),) = inspector.panels
    assert learned.boundaries == (8, 20, 30, 44, 47)
    assert len(learned.chorus_probability) == len(learned.novelty)
    assert not inspector.feature.isVisible()
    qtbot.keyClick(inspector.method, Qt.Key.Key_Down)
    qtbot.waitUntil(lambda: bool(inspector.panels))
    assert playing.player_bar.map.analysis.method == "paper"
    assert inspector.panels[0][1].chorus_probability is None
    assert inspector.feature.isVisible()


def test_a_click_on_the_matrix_offers_both_moments(qtbot, playing, inspector):
    qtbot.wait(100)
    plots = inspector.plots
    point = plots.mapFromScene(plots.matrices[0].vb.mapViewToScene(QPointF(40, 10)))
    qtbot.mouseClick(plots.viewport(), Qt.MouseButton.LeftButton, pos=point)
    assert playing.transport.position_s == pytest.approx(40, abs=1)
    inspector.moments[1].click()
    assert playing.transport.position_s == pytest.approx(10, abs=1)


def test_enter_on_the_matrix_plays_another_moment_and_offers_the_way_back(qtbot, playing, inspector):
    playing.transport.pause()
    inspector.plots.show_position(30)
    qtbot.keyClick(inspector.plots, Qt.Key.Key_Return)
    assert abs(playing.transport.position_s - 30) >= 8
    assert inspector.moments[1].text() == "0:30"
    qtbot.keyClick(inspector.plots, Qt.Key.Key_Plus)
    assert np.ptp(inspector.plots.matrices[0].viewRange()[0]) == pytest.approx(40, abs=1)


def test_filtered_is_shown_beside_unfiltered_on_linked_axes(qtbot, inspector):
    qtbot.keyClick(inspector.method, Qt.Key.Key_Down)
    inspector.feature.setCurrentIndex(inspector.feature.findData("mfcc"))
    inspector.filter.setValue(50)
    inspector.compare.setChecked(True)
    qtbot.waitUntil(lambda: len(inspector.panels) == 2)
    rough, smooth = (np.abs(np.diff(evidence.matrix)).mean() for _, evidence in inspector.panels)
    assert smooth < rough / 2
    qtbot.wait(100)
    inspector.plots.matrices[0].setXRange(10, 30, padding=0)
    assert inspector.plots.curves[1].viewRange()[0] == pytest.approx([10, 30], abs=0.5)


def test_it_saves_a_picture_or_says_why_not(qtbot, playing, inspector, tmp_path):
    inspector.save_png(str(tmp_path / "matrix.png"))
    inspector.save_png(str(tmp_path / "absent" / "matrix.png"))
    qtbot.waitUntil(lambda: bool(playing.notices.messages))
    assert QImage(tmp_path / "matrix.png").size() == inspector.plots.size()
    assert "matrix.png" in playing.notices.messages[0]


def test_the_key_closes_it_again(qtbot, playing, inspector):
    qtbot.keyClick(playing, "i")
    assert not inspector.isVisible()


def test_it_and_the_map_show_the_same_range(qtbot, playing, inspector):
    song_map, plots = playing.player_bar.map, inspector.plots
    song_map.show_range(Span(20, 30))
    assert plots.matrices[0].viewRange()[0] == pytest.approx([20, 30])
    qtbot.keyClick(plots, Qt.Key.Key_Minus)
    assert [song_map.shown.start, song_map.shown.end] == pytest.approx(plots.matrices[0].viewRange()[0])
    assert song_map.shown.length == pytest.approx(15)


def test_a_decoders_crash_costs_only_a_message(qtbot, playing, clock_song, monkeypatch):
    monkeypatch.setattr("player.ui.inspector.explainer.learned_evidence", crash)
    qtbot.keyClick(playing, "i")
    qtbot.waitUntil(lambda: playing.notices.messages == [f"{clock_song}: it makes the decoder crash"])
