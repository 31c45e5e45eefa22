"""A song's map with a clip on it whose ends, or whole, can be dragged."""

from PySide6.QtCore import QRectF, Qt, Signal
from PySide6.QtGui import QColor, QMouseEvent, QPainter, QPaintEvent

from analysis.song import SongAnalysis
from analysis.span import Span
from player.ui.map.song_map import SongMap, snapped
from player.ui.theme import Theme

SHORTEST_CLIP_S = 1.0
_GRIP_PX = 8


class ClipMap(SongMap):
    span_dragged = Signal(object)

    def __init__(self, theme: Theme, analysis: SongAnalysis) -> None:
        super().__init__(theme)
        self.span = Span(0.0, analysis.duration)
        self._bars = analysis.structure.bars
        self._held = ""  # "start", "end" or "whole"
        self._held_at_s = 0.0  # from the clip's start
        self.show_song(analysis)

    def show_span(self, span: Span) -> None:
        self.span = span
        self.highlight([span], "")

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        lanes = self.lanes
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(QColor(self._theme.colours.accent))
            for time_s in (self.span.start, self.span.end):
                x = min(lanes.axis.x_of(time_s) - 3, self.width() - 6)
                painter.drawRoundedRect(QRectF(x, lanes.wave.top(), 6, lanes.wave.height()), 3, 3)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        time_s = self.lanes.axis.time_at(event.position().x())
        inside = self.span.start <= time_s <= self.span.end
        self._held = self._end_under(event) or "whole"
        self._held_at_s = time_s - self.span.start if inside else 0.0
        if self._held == "whole" and not inside:
            self.mouseMoveEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        self.setCursor(
            Qt.CursorShape.SizeHorCursor if self._end_under(event) else Qt.CursorShape.OpenHandCursor
        )
        if not self._held:
            return
        span, free = self.span, event.modifiers() & Qt.KeyboardModifier.ShiftModifier
        time_s = self.lanes.axis.time_at(event.position().x()) - (self._held == "whole") * self._held_at_s
        time_s = max(0.0, time_s if free else snapped(time_s, self._bars))
        if self._held == "start":
            span = Span(max(0.0, min(time_s, span.end - SHORTEST_CLIP_S)), span.end)
        elif self._held == "end":
            span = Span(span.start, min(self._duration_s, max(time_s, span.start + SHORTEST_CLIP_S)))
        else:
            start = min(time_s, self._duration_s - span.length)
            span = Span(start, start + span.length)
        self.span_dragged.emit(span)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        self._held = ""

    def _end_under(self, event: QMouseEvent) -> str:
        axis, x = self.lanes.axis, event.position().x()
        distance, end = min((abs(axis.x_of(getattr(self.span, end)) - x), end) for end in ("start", "end"))
        return end if distance <= _GRIP_PX else ""
