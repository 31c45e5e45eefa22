"""Converts between seconds and pixels, and draws the ruler and the playhead."""

import math
from dataclasses import dataclass

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen

from analysis.span import Span
from player.text import clock

_STEPS_S = (1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 14400)
_TICK_SPACING_PX = 80


@dataclass(frozen=True)
class TimeAxis:
    shown: Span
    left: float
    width: float

    def x_of(self, time_s: float) -> float:
        return self.left + (time_s - self.shown.start) / (self.shown.length or 1) * self.width

    def time_at(self, x: float) -> float:
        """Clamped to the span that is shown."""
        return self.shown.start + min(1.0, max(0.0, (x - self.left) / max(1, self.width))) * self.shown.length

    def box(self, span: Span, lane: QRectF) -> QRectF:
        left = self.x_of(span.start)
        return QRectF(left, lane.top(), self.x_of(span.end) - left, lane.height())

    def draw_ruler(self, painter: QPainter, lane: QRectF) -> None:
        step = tick_step_s(self.shown.length * _TICK_SPACING_PX / max(1, self.width))
        for time_s in range(math.ceil(self.shown.start / step) * step, math.ceil(self.shown.end), step):
            x, text = self.x_of(time_s), clock(time_s)
            painter.drawLine(round(x), round(lane.top()), round(x), round(lane.top()) + 4)
            box = QRectF(x + 3, lane.top(), lane.right() - x - 3, lane.height())
            if painter.fontMetrics().horizontalAdvance(text) <= box.width():
                painter.drawText(box, Qt.AlignmentFlag.AlignVCenter, text)


def tick_step_s(least_s: float) -> int:
    """The shortest round step that is long enough."""
    return next((step for step in _STEPS_S if step >= least_s), _STEPS_S[-1])


def draw_playhead(painter: QPainter, x: float, bottom: float, colour: QColor) -> None:
    painter.setPen(QPen(colour, 1.5))
    painter.drawLine(QPointF(x, 3), QPointF(x, bottom))
    painter.setBrush(colour)
    painter.drawEllipse(QPointF(x, 3.5), 2.5, 2.5)
