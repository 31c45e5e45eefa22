"""A song's map with a clip on it whose ends, or whole, can be dragged."""

from collections.abc import Iterator

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QMouseEvent

from analysis.song import SongAnalysis
from analysis.span import Span
from player.ui.map.items import Block
from player.ui.map.song_map import SongMap, with_shift
from player.ui.map.time_axis import snapped
from player.ui.map.time_plot import GRIP_PX, Drag
from player.ui.theme import Theme

SHORTEST_CLIP_S = 1.0


class ClipMap(SongMap):
    span_dragged = Signal(object)

    def __init__(self, theme: Theme, analysis: SongAnalysis) -> None:
        self.span = Span(0.0, analysis.duration)
        self._held_at_s = 0.0  # from the clip's start
        super().__init__(theme)
        self.show_song(analysis)

    def show_span(self, span: Span) -> None:
        self.span = span
        self.highlight([span], "")

    def overlay_blocks(self) -> Iterator[Block]:
        yield from super().overlay_blocks()
        wave = self.lanes.wave
        for time_s in (self.span.start, self.span.end):
            yield Block(self.around(time_s, GRIP_PX), wave.top(), wave.height(), self.theme.colours.accent)

    def held_at(self, event: QMouseEvent) -> str | None:
        inside = self.span.start <= self.time_of(event) <= self.span.end
        self._held_at_s = self.time_of(event) - self.span.start if inside else 0.0
        return self._end_under(event) or ("whole" if inside or not self.is_zoomed else None)

    def hover(self, event: QMouseEvent) -> None:
        shape = Qt.CursorShape.SizeHorCursor if self._end_under(event) else Qt.CursorShape.OpenHandCursor
        self.viewport().setCursor(shape)
        if self.drag and self.drag.has_moved:
            self._move(self.drag.held, event)

    def click(self, event: QMouseEvent) -> None:
        if not (self.span.start <= self.time_of(event) <= self.span.end or self._end_under(event)):
            self._move("whole", event)

    def drop(self, drag: Drag, event: QMouseEvent) -> None:
        """The clip has followed all along."""

    def _move(self, held: str, event: QMouseEvent) -> None:
        span, duration_s = self.span, self.whole.end
        time_s = self.time_of(event) - (held == "whole") * self._held_at_s
        time_s = max(0.0, time_s if with_shift(event) else snapped(time_s, self.structure.bars))
        if held == "start":
            span = Span(max(0.0, min(time_s, span.end - SHORTEST_CLIP_S)), span.end)
        elif held == "end":
            span = Span(span.start, min(duration_s, max(time_s, span.start + SHORTEST_CLIP_S)))
        else:
            start = min(time_s, duration_s - span.length)
            span = Span(start, start + span.length)
        self.span_dragged.emit(span)

    def _end_under(self, event: QMouseEvent) -> str:
        axis, x = self.axis, event.position().x()
        distance, end = min((abs(axis.x_of(getattr(self.span, end)) - x), end) for end in ("start", "end"))
        return end if distance <= 2 * GRIP_PX else ""
