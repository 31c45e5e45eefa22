"""The map of a song on one time axis: click a section to play it, drag to seek, hover for its name."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from PySide6.QtCore import QEvent, QPoint, QPointF, QRect, QRectF, QSize, QSizeF, Qt, Signal
from PySide6.QtGui import (
    QColor,
    QContextMenuEvent,
    QFont,
    QFontMetricsF,
    QMouseEvent,
    QPainter,
    QPaintEvent,
    QPixmap,
)
from PySide6.QtWidgets import QSizePolicy, QToolTip, QWidget

from analysis.song import SongAnalysis
from analysis.span import Span
from analysis.structure.types import Section
from player.playback.navigation import section_at
from player.text import clock
from player.ui.language import tr
from player.ui.map.lanes import Lanes, section_name
from player.ui.map.time_axis import draw_playhead
from player.ui.theme import Theme
from player.ui.widgets import tooltip

_HEIGHT_LINES = 10.5
_GRIP_PX = 4
_DRAG_PX = 4
_FURTHEST_SNAP_S = 3.0


def snapped(time_s: float, bars: Sequence[float]) -> float:
    nearest = min(bars, key=lambda bar_s: abs(bar_s - time_s), default=time_s)
    return nearest if abs(nearest - time_s) <= _FURTHEST_SNAP_S else time_s


@dataclass
class _Drag:
    origin: QPointF
    boundary: int  # 0 unless a boundary is held
    is_range: bool
    to_s: float | None = None  # None while it is still a click


class SongMap(QWidget):
    play_requested = Signal(float)
    seek_requested = Signal(float)
    boundary_moved = Signal(int, float)  # the section whose start it is, and the new time
    range_chosen = Signal(float, float)
    menu_requested = Signal(float, QPoint)

    def __init__(self, theme: Theme) -> None:
        super().__init__(mouseTracking=True, accessibleName=tr("Song map"))
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
        self.analysis: SongAnalysis | None = None
        self._theme = theme
        self._duration_s = 0.0
        self._position_s = 0.0
        self._progress: float | None = None
        self._highlighted: Sequence[Span] = ()
        self._highlight_name = ""
        self._hovered: Span | None = None
        self._drag: _Drag | None = None
        self._drawn: tuple[object, QPixmap, QPixmap] | None = None  # what for, the lanes, the played wave

    @property
    def lanes(self) -> Lanes:
        line_px = QFontMetricsF(self._small_font()).height()
        return Lanes(QRectF(self.rect()), line_px, self._duration_s, self.analysis)

    def show_song(self, analysis: SongAnalysis | None) -> None:
        self.analysis, self._drawn, self._hovered, self._progress = analysis, None, None, None
        self._drag = None
        if analysis:
            self._duration_s = analysis.duration
        sections = analysis.structure.sections if analysis else ()
        self.setAccessibleDescription(", ".join(f"{section_name(s)} {clock(s.start)}" for s in sections))
        self.update()

    def show_progress(self, fraction: float) -> None:
        self._progress = fraction
        self.update()

    def highlight(self, spans: Sequence[Span], name: str) -> None:
        self._highlighted, self._highlight_name = spans, name
        self.update()

    def show_position(self, position_s: float, duration_s: float) -> None:
        if duration_s != self._duration_s:
            self.update()
        elif position_s != self._position_s:
            axis = self.lanes.axis
            left, right = sorted((axis.x_of(self._position_s), axis.x_of(position_s)))
            self.update(QRect(int(left) - 5, 0, int(right - left) + 12, self.height()))
        self._position_s, self._duration_s = position_s, duration_s

    def span_at(self, point: QPointF) -> Span | None:
        """The section or the climax under a point; None over the waveform and the ruler."""
        lanes = self.lanes
        if not self.analysis or point.y() >= lanes.wave.top() or point.x() < lanes.axis.left:
            return None
        structure, time_s = self.analysis.structure, lanes.axis.time_at(point.x())
        climax = structure.climax
        if point.y() < lanes.sections.top() and climax and climax.start <= time_s <= climax.end:
            return Span(climax.start, climax.end)
        return section_at(structure, time_s)

    def sizeHint(self) -> QSize:
        return QSize(600, round(_HEIGHT_LINES * QFontMetricsF(self._small_font()).height()))

    def paintEvent(self, event: QPaintEvent) -> None:
        lanes, colours = self.lanes, self._theme.colours
        key = (self.size(), self.devicePixelRatioF(), colours, self._duration_s)
        if not self._drawn or self._drawn[0] != key:
            still = self._layer(lambda painter: lanes.draw(painter, colours))
            played = self._layer(lambda painter: lanes.draw_wave(painter, QColor(colours.text)))
            self._drawn = key, still, played
        position_s, drag = self._position_s, self._drag
        if drag and drag.to_s is not None and not (drag.boundary or drag.is_range):
            position_s = drag.to_s
        x = lanes.axis.x_of(min(max(position_s, lanes.axis.shown.start), lanes.axis.shown.end))
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.drawPixmap(0, 0, self._drawn[1])
            painter.setClipRect(QRectF(0, 0, x, self.height()))
            painter.drawPixmap(0, 0, self._drawn[2])
            painter.setClipping(False)
            self._draw_overlays(painter, lanes)
            if self._duration_s:
                draw_playhead(painter, x, lanes.ruler.top(), QColor(colours.text))

    def request_menu_at_playhead(self) -> None:
        lanes = self.lanes
        point = QPointF(lanes.axis.x_of(self._position_s), lanes.sections.bottom())
        self.menu_requested.emit(self._position_s, self.mapToGlobal(point.toPoint()))

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        self.menu_requested.emit(self.lanes.axis.time_at(event.pos().x()), event.globalPos())

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton and self._duration_s:
            boundary = self._boundary_at(event.position())
            self._drag = _Drag(event.position(), boundary, is_range=not boundary and _with_shift(event))

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        point, drag = event.position(), self._drag
        time_s = self.lanes.axis.time_at(point.x())
        if drag and drag.boundary and self.analysis and not _with_shift(event):
            time_s = snapped(time_s, self.analysis.structure.bars)
        if drag and (drag.to_s is not None or abs(point.x() - drag.origin.x()) >= _DRAG_PX):
            drag.to_s = time_s
        self._hovered = None if drag else self.span_at(point)
        if self._duration_s:
            text = _describe(self._hovered) if self._hovered else tooltip(clock(time_s, tenths=bool(drag)))
            QToolTip.showText(event.globalPosition().toPoint(), text, self)
        shape = Qt.CursorShape.PointingHandCursor if self._hovered else Qt.CursorShape.ArrowCursor
        self.setCursor(
            Qt.CursorShape.SplitHCursor if (drag.boundary if drag else self._boundary_at(point)) else shape
        )
        self.update()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        drag = self._drag
        if drag is None or event.button() != Qt.MouseButton.LeftButton:
            return
        self._drag, origin_s = None, self.lanes.axis.time_at(drag.origin.x())
        if drag.to_s is None:
            span = self.span_at(drag.origin)
            (self.play_requested if span else self.seek_requested).emit(span.start if span else origin_s)
        elif drag.boundary:
            self.boundary_moved.emit(drag.boundary, drag.to_s)
        elif drag.is_range:
            self.range_chosen.emit(origin_s, drag.to_s)
        else:
            self.seek_requested.emit(drag.to_s)
        self.update()

    def leaveEvent(self, event: QEvent) -> None:
        self._hovered = None
        self.update()

    def _boundary_at(self, point: QPointF) -> int:
        """The index of the section whose start is under the point; 0 for none."""
        lanes = self.lanes
        if not self.analysis or not lanes.sections.contains(point):
            return 0
        distances = [
            abs(lanes.axis.x_of(each.start) - point.x()) for each in self.analysis.structure.sections
        ]
        return distances.index(min(distances)) if min(distances) <= _GRIP_PX else 0

    def _draw_overlays(self, painter: QPainter, lanes: Lanes) -> None:
        colours = self._theme.colours
        painter.setFont(self._small_font())
        painter.setPen(QColor(colours.text))
        if self._progress is not None:
            done = QRectF(lanes.sections)
            done.setWidth(done.width() * self._progress)
            painter.fillRect(done, QColor(colours.line))
            text = tr("Finding the sections… {done:.0%}", done=self._progress)
            painter.drawText(lanes.sections, Qt.AlignmentFlag.AlignCenter, text)
        if self._hovered:
            lane = lanes.sections if isinstance(self._hovered, Section) else lanes.climax
            painter.drawRoundedRect(lanes.axis.box(self._hovered, lane).adjusted(0.5, 0.5, -0.5, -0.5), 4, 4)
        spans, drag = self._highlighted, self._drag
        if drag and drag.to_s is not None and drag.is_range:
            spans = [Span(*sorted((lanes.axis.time_at(drag.origin.x()), drag.to_s)))]
        if drag and drag.to_s is not None and drag.boundary and self.analysis:
            for bar_s in self.analysis.structure.bars:
                painter.fillRect(
                    QRectF(lanes.axis.x_of(bar_s), lanes.wave.top() - 4, 1, 4), QColor(colours.faint)
                )
            marker = QRectF(
                QPointF(lanes.axis.x_of(drag.to_s) - 1, lanes.sections.top()), QSizeF(2, self.height())
            )
            painter.fillRect(marker, QColor(colours.accent_text))
        for span in spans:
            box = lanes.axis.box(span, lanes.wave)
            tint = QColor(colours.accent)
            tint.setAlphaF(0.15)
            painter.setPen(QColor(colours.accent_text))
            painter.setBrush(tint)
            painter.drawRoundedRect(box, 4, 4)
            painter.drawText(box.adjusted(4, 0, 0, 0), Qt.AlignmentFlag.AlignTop, self._highlight_name)

    def _layer(self, draw: Callable[[QPainter], None]) -> QPixmap:
        layer = QPixmap(self.size() * self.devicePixelRatioF())
        layer.setDevicePixelRatio(self.devicePixelRatioF())
        layer.fill(Qt.GlobalColor.transparent)
        with QPainter(layer) as painter:
            painter.setFont(self._small_font())
            draw(painter)
        return layer

    def _small_font(self) -> QFont:
        font = QFont(self.font())
        font.setPointSizeF(font.pointSizeF() * 0.92)
        return font


def _with_shift(event: QMouseEvent) -> bool:
    return bool(event.modifiers() & Qt.KeyboardModifier.ShiftModifier)


def _describe(span: Span) -> str:
    times = f"{clock(span.start)} – {clock(span.end)}  ({span.length:.0f}{tr(' s')})"
    if not isinstance(span, Section):
        return tooltip(tr("Climax"), times)
    group = "" if span.label == "silence" else tr(" (group {name})", name=span.group)
    doubt = [tr("It may not be a chorus.")] if span.doubtful else [tr("You set this.")] * span.by_user
    return tooltip(section_name(span) + group, times, *doubt)
