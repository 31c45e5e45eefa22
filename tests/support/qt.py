"""Acting on the window and the transport as a listener would, and waiting for what follows."""

from PySide6.QtCore import QPoint, Qt

from player.ui.browse.columns import Column

LEFT = Qt.MouseButton.LeftButton
CONTROL, SHIFT = Qt.KeyboardModifier.ControlModifier, Qt.KeyboardModifier.ShiftModifier


def heard_from(signal):
    heard = []
    signal.connect(heard.append)
    return heard


def wait_for_track(qtbot, transport, path):
    qtbot.waitUntil(lambda: getattr(transport.current, "path", None) == path and not transport.opening)


def wait_for_lanes(qtbot, window):
    qtbot.waitUntil(lambda: window.player_bar.map.analysis is not None)
    return window.player_bar.map.analysis


def press(qtbot, window, key, *modifier):
    qtbot.keyClick(window.focusWidget() or window, key, *modifier)


def choose(menu, *texts):
    action = next(action for action in menu.actions() if action.text() == texts[0])
    return choose(action.menu(), *texts[1:]) if texts[1:] else action.trigger()


def point_on(song_map, lane, time_s):
    return QPoint(round(song_map.axis.x_of(time_s)), round(getattr(song_map.lanes, lane).center().y()))


def drag(qtbot, plot, start, end, *modifier):
    qtbot.mousePress(plot.viewport(), LEFT, *modifier, pos=start)
    qtbot.mouseMove(plot.viewport(), end)
    qtbot.mouseRelease(plot.viewport(), LEFT, *modifier, pos=end)


def titles(page):
    rows = page.table.rows
    return [rows.index(row, Column.TITLE).data() for row in range(rows.count())]


def wait_for_titles(qtbot, page, expected):
    def shown():
        assert titles(page) == expected

    qtbot.waitUntil(shown)
