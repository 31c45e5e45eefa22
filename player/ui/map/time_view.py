"""The base of the widgets that show part of a recording, and zoom."""

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QKeyEvent, QPainter, QWheelEvent
from PySide6.QtWidgets import QWidget

from analysis.span import Span
from player.ui.map.time_axis import TimeAxis

_ZOOM_STEP = 1.5
ZOOM_KEYS: dict[int, float] = {
    Qt.Key.Key_Plus: _ZOOM_STEP,
    Qt.Key.Key_Equal: _ZOOM_STEP,
    Qt.Key.Key_Minus: 1 / _ZOOM_STEP,
}
_WHEEL_NOTCH = 120  # eighths of a degree


class TimeView(QWidget):
    """A subclass gives `duration_s` and `position_s`, and paints along `axis`."""

    def __init__(self, *, closest_s: float, gutter_px: float = 0.0) -> None:
        super().__init__()
        self.shown = Span(0.0, 0.0)
        self._closest_s, self._gutter_px = closest_s, gutter_px

    @property
    def duration_s(self) -> float:
        raise NotImplementedError

    @property
    def position_s(self) -> float | None:
        raise NotImplementedError

    @property
    def axis(self) -> TimeAxis:
        return TimeAxis(self.shown, self._gutter_px, self.width() - self._gutter_px)

    def show_from(self, start_s: float, length_s: float) -> None:
        length_s = min(length_s, self.duration_s)
        start_s = min(max(0.0, start_s), self.duration_s - length_s)
        self.shown = Span(start_s, start_s + length_s)
        self.update()

    def zoom(self, factor: float, around_s: float | None = None) -> None:
        """By default around the playhead, or the middle if that is out of sight."""
        shown, position_s = self.shown, self.position_s
        if around_s is None:
            in_sight = position_s is not None and shown.start <= position_s <= shown.end
            around_s = position_s if in_sight and position_s else (shown.start + shown.end) / 2
        length = min(max(shown.length / factor, self._closest_s), self.duration_s)
        self.show_from(around_s - (around_s - shown.start) * length / (shown.length or 1), length)

    def draw_focus(self, painter: QPainter, colour: str) -> None:
        if self.hasFocus():
            painter.setClipping(False)
            painter.setPen(QColor(colour))
            painter.setBrush(Qt.BrushStyle.NoBrush)
            painter.drawRoundedRect(QRectF(self.rect()).adjusted(0.5, 0.5, -0.5, -0.5), 4, 4)

    def wheelEvent(self, event: QWheelEvent) -> None:
        notches = event.angleDelta().y() / _WHEEL_NOTCH
        self.zoom(_ZOOM_STEP**notches, self.axis.time_at(event.position().x()))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key, shown = event.key(), self.shown
        if key in ZOOM_KEYS:
            self.zoom(ZOOM_KEYS[key])
        elif key in (Qt.Key.Key_PageUp, Qt.Key.Key_PageDown):
            self.show_from(shown.start + shown.length / (-2 if key == Qt.Key.Key_PageUp else 2), shown.length)
        else:
            super().keyPressEvent(event)
