import subprocess
import sys

import numpy as np
import pyqtgraph as pg
import pytest
from PySide6.QtCore import QEvent, QObject, QPoint, QPointF, Qt
from PySide6.QtGui import QContextMenuEvent, QWheelEvent
from PySide6.QtWidgets import QApplication, QToolTip

from analysis.span import Span
from analysis.structure.types import LABEL_OF
from player.ui.theme import DARK, LIGHT
from testbed.command import environment
from tests.support.fake_engine import play_for
from tests.support.qt import CONTROL, LEFT, drag, point_on, press


@pytest.fixture
def song_map(playing):
    return playing.player_bar.map


def scroll(song_map, time_s, notches):
    point = QPointF(point_on(song_map, "wave", time_s))
    buttons, keys, phase = Qt.MouseButton.NoButton, Qt.KeyboardModifier(0), Qt.ScrollPhase.NoScrollPhase
    event = QWheelEvent(point, point, QPoint(), QPoint(0, 120 * notches), buttons, keys, phase, False)
    QApplication.sendEvent(song_map.viewport(), event)


def colour_at(song_map, lane, time_s):
    return song_map.viewport().grab().toImage().pixelColor(point_on(song_map, lane, time_s)).name()


def test_clicking_dragging_and_hovering(qtbot, playing, song_map):
    transport = playing.transport
    transport.pause()
    drag(qtbot, song_map, point_on(song_map, "sections", 5), point_on(song_map, "sections", 37))
    assert (transport.position_s, transport.is_playing) == (pytest.approx(37, abs=0.1), False)
    qtbot.mouseClick(song_map.viewport(), LEFT, pos=point_on(song_map, "wave", 13))
    assert (transport.position_s, transport.is_playing) == (pytest.approx(13, abs=0.1), False)
    qtbot.mouseClick(song_map.viewport(), LEFT, pos=point_on(song_map, "sections", 26))
    assert (transport.position_s, transport.is_playing) == (20, True)
    qtbot.mouseMove(song_map.viewport(), point_on(song_map, "sections", 12))
    qtbot.waitUntil(lambda: "Verse" in QToolTip.text() and "0:08 – 0:20" in QToolTip.text())


def test_the_lanes_are_pyqtgraph_items_on_one_axis(playing, song_map):
    items = (
        song_map.climax_bar,
        song_map.segment_lane,
        song_map.cluster_lanes,
        *song_map.wave,
        song_map.playhead,
    )
    assert all(isinstance(each, pg.GraphicsObject) and each.getViewBox() is song_map.box for each in items)
    assert colour_at(song_map, "climax", 44.2) == playing.theme.colours.accent
    assert list(song_map.lanes.clusters) == ["A", "B", "C", "D"]


@pytest.mark.parametrize("theme", ["light", "dark"])
def test_a_block_has_the_name_and_the_colour_of_its_role(playing, song_map, theme):
    playing.theme.choose(theme)
    assert song_map.accessibleDescription().startswith("Intro 0:00, Verse 0:08, Chorus 0:20, Pre-chorus 0:30")
    shown, colours = (
        [colour_at(song_map, "sections", time_s) for time_s in (9, 21, 31, 48)],
        playing.theme.colours,
    )
    assert shown == [colours.verse, colours.chorus, colours.pre_chorus, colours.outro]


@pytest.mark.parametrize("colours", [LIGHT, DARK], ids=["light", "dark"])
def test_every_role_has_a_colour_of_its_own(colours):
    roles = LABEL_OF.keys() - {"silence"}
    roles.remove("excerpt")  # it is a whole song's only block
    assert len({colours.of_role(role) for role in roles}) == len(roles)


def test_the_wheel_zooms_to_one_bar_about_the_pointer_and_one_action_shows_all(qtbot, playing, song_map):
    assert not song_map.show_all.isVisible() and not len(song_map.bar_lines.getData()[0])
    scroll(song_map, 30, 4)
    assert (song_map.shown.start, song_map.shown.end) == pytest.approx((24.1, 35.9), abs=0.15)
    assert np.unique(song_map.bar_lines.getData()[0]).tolist() == [26, 28, 30, 32, 34]
    assert colour_at(song_map, "sections", 25) == playing.theme.colours.chorus
    scroll(song_map, 30, 40)
    assert song_map.shown.length == pytest.approx(2)
    song_map.show_all.click()
    assert song_map.shown == Span(0, 60)
    press(qtbot, playing, "=", CONTROL)
    assert song_map.shown.length == 30
    press(qtbot, playing, "0", CONTROL)
    assert song_map.shown == Span(0, 60)


def test_zoomed_in_a_drag_pans_unless_it_holds_the_playhead(qtbot, playing, song_map):
    playing.transport.seek(25)
    song_map.show_range(Span(20, 30))
    drag(qtbot, song_map, point_on(song_map, "wave", 28), point_on(song_map, "wave", 26))
    assert (song_map.shown.start, playing.transport.position_s) == (pytest.approx(22, abs=0.05), 25)
    drag(qtbot, song_map, point_on(song_map, "wave", 25), point_on(song_map, "wave", 29))
    assert (song_map.shown.start, playing.transport.position_s) == pytest.approx((22, 29), abs=0.05)


def test_the_view_follows_the_playhead_until_the_listener_moves_it_away(qtbot, playing, song_map):
    def after_playing(seconds):
        play_for(playing.transport, seconds)
        qtbot.waitUntil(lambda: song_map.position_s == playing.transport.position_s)
        return round(song_map.shown.start, 1)

    song_map.show_range(Span(0, 10))
    playing.transport.seek(9.5)
    assert after_playing(0.7) == pytest.approx(9.1, abs=0.11)
    song_map.show_range(Span(40, 50))
    assert after_playing(0.5) == 40
    press(qtbot, playing, "c")
    assert after_playing(0) == 19


def test_a_moving_playhead_repaints_only_what_it_crosses(qtbot, playing, song_map, monkeypatch):
    class Watcher(QObject):
        def eventFilter(self, watched, event):
            if event.type() == QEvent.Type.Paint:
                widths.append(event.region().boundingRect().width())
            return False

    playing.transport.pause()
    playing.transport.seek(25)
    widths, drawn = [], []
    song_map.viewport().installEventFilter(watcher := Watcher())
    song_map.viewport().update()
    qtbot.waitUntil(lambda: bool(widths))
    qtbot.wait(50)
    widths.clear()
    monkeypatch.setattr("player.ui.map.items._draw_shape", lambda *block: drawn.append(block))
    song_map.show_position(25.2)
    qtbot.waitUntil(lambda: bool(widths))
    song_map.viewport().removeEventFilter(watcher)
    assert max(widths) < 40 and drawn == []


def test_a_right_click_shows_our_menu_and_not_pyqtgraphs(song_map):
    point = point_on(song_map, "sections", 10)
    event = QContextMenuEvent(QContextMenuEvent.Reason.Mouse, point, song_map.mapToGlobal(point))
    QApplication.sendEvent(song_map.viewport(), event)
    menu = QApplication.activePopupWidget()
    assert menu.actions()[0].text() == "Rename…"
    menu.close()
    assert song_map.box.menu is None


def test_the_player_starts_without_the_slow_libraries():
    code = "import sys, player.ui.application; print({'librosa', 'pyqtgraph', 'scipy'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], env=environment(), text=True) == "set()\n"
