"""Converts between seconds and pixels."""

from collections.abc import Sequence
from dataclasses import dataclass

from PySide6.QtCore import QRectF

from analysis.span import Span

MAP_HEIGHT_LINES = 10.0  # of text
_FURTHEST_SNAP_S = 3.0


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


def snapped(time_s: float, bars: Sequence[float]) -> float:
    nearest = min(bars, key=lambda bar_s: abs(bar_s - time_s), default=time_s)
    return nearest if abs(nearest - time_s) <= _FURTHEST_SNAP_S else time_s
