"""Moving about the window, and pressing its controls, without a mouse."""

from collections.abc import Iterator

from PySide6.QtCore import Qt
from PySide6.QtGui import QContextMenuEvent
from PySide6.QtWidgets import QAbstractButton, QApplication, QComboBox, QLayout, QWidget

from player.ui.widgets import TAB_ONLY


def tab_stops(part: QWidget | QLayout | None) -> Iterator[QWidget]:
    """The controls that Tab reaches now, as they are laid out. Qt's own order is that of their making."""
    if isinstance(part, QLayout):
        for item in filter(None, map(part.itemAt, range(part.count()))):
            yield from tab_stops(item.widget() or item.layout())
    elif part is None or not (part.isVisible() and part.isEnabled()):
        return
    elif part.focusPolicy() & TAB_ONLY:
        yield part
    elif part.layout():
        yield from tab_stops(part.layout())
    else:
        children = (each for each in part.children() if isinstance(each, QWidget) and not each.isWindow())
        for child in sorted(children, key=QWidget.y):
            yield from tab_stops(child)


def move_focus(stops: list[QWidget], *, forwards: bool) -> None:
    at = next((index for index, stop in enumerate(stops) if stop.hasFocus()), -1 if forwards else 0)
    stops[(at + (1 if forwards else -1)) % len(stops)].setFocus(Qt.FocusReason.TabFocusReason)


def open_menu_of(control: QWidget | None) -> None:
    """What the Menu key does, for the many keyboards that lack it."""
    if control:
        cursor = control.inputMethodQuery(Qt.InputMethodQuery.ImCursorRectangle)
        point = (cursor or control.rect()).center()
        event = QContextMenuEvent(QContextMenuEvent.Reason.Keyboard, point, control.mapToGlobal(point))
        QApplication.sendEvent(control, event)


def press(control: QWidget | None) -> None:
    if isinstance(control, QAbstractButton):
        control.click()
    elif isinstance(control, QComboBox):
        control.showPopup()
