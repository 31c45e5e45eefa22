"""The map of a song on one time axis: click a section to play it, drag to seek, hover for its name."""

from collections.abc import Callable

from PySide6.QtCore import QEvent, QPointF, QRect, QRectF, QSize, Qt, Signal
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QMouseEvent, QPainter, QPaintEvent, QPixmap
from PySide6.QtWidgets import QApplication, QSizePolicy, QToolTip, QWidget

from analysis.song import SongAnalysis
from analysis.structure.types import Section, Span
from player.playback.navigation import section_at
from player.text import clock
from player.ui.map_lanes import Lanes, draw_playhead, section_name
from player.ui.theme import Theme
from player.ui.widgets import tooltip

_HEIGHT_LINES = 11.5


class SongMap(QWidget):
    play_requested = Signal(float)
    seek_requested = Signal(float)

    def __init__(self, theme: Theme) -> None:
        super().__init__(mouseTracking=True, accessibleName="Song map")
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
        self.analysis: SongAnalysis | None = None
        self.dragged_to: float | None = None
        self._theme = theme
        self._duration_s = 0.0
        self._position_s = 0.0
        self._progress: float | None = None
        self._loop: Span | None = None
        self._hovered: Span | None = None
        self._pressed_at: QPointF | None = None
        self._drawn: tuple[object, QPixmap, QPixmap] | None = None  # what for, the lanes, the played wave

    @property
    def lanes(self) -> Lanes:
        line_px = QFontMetricsF(self._small_font()).height()
        return Lanes(QRectF(self.rect()), line_px, self._duration_s, self.analysis)

    def show_song(self, analysis: SongAnalysis | None) -> None:
        self.analysis, self._drawn, self._hovered, self._progress = analysis, None, None, None
        self._pressed_at = self.dragged_to = None
        if analysis:
            self._duration_s = analysis.duration
        sections = analysis.structure.sections if analysis else ()
        self.setAccessibleDescription(", ".join(f"{section_name(s)} {clock(s.start)}" for s in sections))
        self.update()

    def show_progress(self, fraction: float) -> None:
        self._progress = fraction
        self.update()

    def show_loop(self, loop: Span | None) -> None:
        self._loop = loop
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
        position_s = self._position_s if self.dragged_to is None else self.dragged_to
        x = lanes.axis.x_of(min(position_s, self._duration_s))
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.drawPixmap(0, 0, self._drawn[1])
            painter.setClipRect(QRectF(0, 0, x, self.height()))
            painter.drawPixmap(0, 0, self._drawn[2])
            painter.setClipping(False)
            self._draw_overlays(painter, lanes)
            if self._duration_s:
                draw_playhead(painter, x, lanes.ruler.top(), QColor(colours.text))

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton and self._duration_s:
            self._pressed_at = event.position()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        point = event.position()
        time_s = self.lanes.axis.time_at(point.x())
        if self._pressed_at is not None:
            moved = (point - self._pressed_at).manhattanLength() >= QApplication.startDragDistance()
            if moved or self.dragged_to is not None:
                self.dragged_to = time_s
        self._hovered = self.span_at(point) if self.dragged_to is None else None
        if self._duration_s:
            text = _describe(self._hovered) if self._hovered else tooltip(clock(time_s))
            QToolTip.showText(event.globalPosition().toPoint(), text, self)
        self.setCursor(Qt.CursorShape.PointingHandCursor if self._hovered else Qt.CursorShape.ArrowCursor)
        self.update()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if self._pressed_at is None or event.button() != Qt.MouseButton.LeftButton:
            return
        span = self.span_at(self._pressed_at) if self.dragged_to is None else None
        self._pressed_at = self.dragged_to = None
        if span:
            self.play_requested.emit(span.start)
        else:
            self.seek_requested.emit(self.lanes.axis.time_at(event.position().x()))
        self.update()

    def leaveEvent(self, event: QEvent) -> None:
        self._hovered = None
        self.update()

    def _draw_overlays(self, painter: QPainter, lanes: Lanes) -> None:
        colours = self._theme.colours
        painter.setFont(self._small_font())
        painter.setPen(QColor(colours.text))
        if self._progress is not None:
            done = QRectF(lanes.sections)
            done.setWidth(done.width() * self._progress)
            painter.fillRect(done, QColor(colours.line))
            text = f"Finding the sections… {self._progress:.0%}"
            painter.drawText(lanes.sections, Qt.AlignmentFlag.AlignCenter, text)
        if self._hovered:
            lane = lanes.sections if isinstance(self._hovered, Section) else lanes.climax
            painter.drawRoundedRect(lanes.axis.box(self._hovered, lane).adjusted(0.5, 0.5, -0.5, -0.5), 4, 4)
        if self._loop:
            box = lanes.axis.box(self._loop, lanes.wave)
            tint = QColor(colours.accent)
            tint.setAlphaF(0.15)
            painter.setPen(QColor(colours.accent_text))
            painter.setBrush(tint)
            painter.drawRoundedRect(box, 4, 4)
            painter.drawText(box.adjusted(4, 0, 0, 0), Qt.AlignmentFlag.AlignTop, "Loop")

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


def _describe(span: Span) -> str:
    times = f"{clock(span.start)} – {clock(span.end)}  ({span.length:.0f} s)"
    if not isinstance(span, Section):
        return tooltip("Climax", times)
    group = "" if span.label == "silence" else f" (group {span.group})"
    doubt = ["It may not be a chorus."] if span.doubtful else []
    return tooltip(section_name(span) + group, times, *doubt)
