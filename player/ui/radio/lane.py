"""A recording's music and talk on one lane, which zooms from the whole to a minute."""

from PySide6.QtCore import QPointF, QRectF, QSize, Qt
from PySide6.QtGui import QColor, QMouseEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QSizePolicy, QToolTip

from analysis.radio.types import Segment
from analysis.span import Span
from player.jobs.radio import Broadcast
from player.playback.radio import RadioListening
from player.text import clock, readable
from player.ui.language import tr
from player.ui.map.time_axis import draw_playhead
from player.ui.map.time_view import TimeView
from player.ui.messages import tr_message
from player.ui.theme import Theme
from player.ui.widgets import TAB_ONLY, configured, tooltip

_CLOSEST_S = 60.0
_GRIP_PX = 4


def name_of(broadcast: Broadcast, segment: Segment) -> str:
    """A song's own name is never translated."""
    name = broadcast.name_of(segment)
    return name if broadcast.named(segment) else tr_message(name)


class RadioLane(TimeView):
    def __init__(self, radio: RadioListening, theme: Theme) -> None:
        super().__init__(closest_s=_CLOSEST_S)
        configured(self, mouseTracking=True, accessibleName=tr("Music and talk"), focusPolicy=TAB_ONLY)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
        self._radio, self._theme = radio, theme
        self._pressed: tuple[float, Span, int] | None = None  # x, what was shown, the edge held or 0
        self._dragged_x: float | None = None
        radio.ticked.connect(self.update)
        radio.changed.connect(lambda: self.show_from(self.shown.start, self.shown.length or self.duration_s))

    @property
    def duration_s(self) -> float:
        return self._radio.segments[-1].end if self._radio.segments else 0.0

    @property
    def position_s(self) -> float | None:
        return self._radio.position_s

    def sizeHint(self) -> QSize:
        return QSize(400, round(3.2 * self.fontMetrics().height()))

    def paintEvent(self, event: QPaintEvent) -> None:
        broadcast, colours, axis = self._radio.broadcast, self._theme.colours, self.axis
        if broadcast is None:
            return
        line = self.fontMetrics().height()
        lane = QRectF(0, 4, self.width(), self.height() - line - 6)
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            for segment in self._radio.segments:
                box = axis.box(segment, lane).intersected(lane)
                if box.isEmpty() or segment.label == "silence":
                    continue
                is_music = segment.label == "music"  # talk is drawn lower as well as greyer
                colour = (
                    (colours.verse if segment.match else colours.pre_chorus) if is_music else colours.line
                )
                inset = 0 if is_music else lane.height() / 5
                painter.fillRect(box.adjusted(0, inset, -min(1.0, box.width() / 4), -inset), QColor(colour))
                if box.width() > 2 * line:
                    name = readable(name_of(broadcast, segment))
                    name = self.fontMetrics().elidedText(
                        name, Qt.TextElideMode.ElideRight, int(box.width()) - 6
                    )
                    painter.setPen(QColor(colours.on_section if is_music else colours.text))
                    painter.drawText(box, Qt.AlignmentFlag.AlignCenter, name)
            painter.setPen(QColor(colours.faint))
            axis.draw_ruler(painter, QRectF(0, lane.bottom() + 1, self.width(), line))
            if self._pressed and self._pressed[2] and self._dragged_x is not None:
                draw_playhead(painter, self._dragged_x, lane.bottom(), QColor(colours.accent))
            if (position_s := self._radio.position_s) is not None:
                draw_playhead(painter, axis.x_of(position_s), lane.bottom(), QColor(colours.text))
            self.draw_focus(painter, colours.text)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton:
            self._pressed = event.position().x(), self.shown, self._edge_at(event.position())

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        x, time_s = event.position().x(), self.axis.time_at(event.position().x())
        if self._pressed and (self._dragged_x is not None or abs(x - self._pressed[0]) >= _GRIP_PX):
            from_x, shown, edge = self._pressed
            self._dragged_x = x
            self.show_from(
                shown.start - (not edge) * (x - from_x) / self.width() * shown.length, shown.length
            )
        on_edge = self._pressed[2] if self._pressed else self._edge_at(event.position())
        self.setCursor(Qt.CursorShape.SplitHCursor if on_edge else Qt.CursorShape.PointingHandCursor)
        under = next((each for each in self._radio.segments if each.end > time_s), None)
        if under and self._radio.broadcast:
            text = tooltip(name_of(self._radio.broadcast, under), clock(time_s, tenths=True))
            QToolTip.showText(event.globalPosition().toPoint(), text, self)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        pressed, dragged = self._pressed, self._dragged_x is not None
        self._pressed = self._dragged_x = None
        time_s = self.axis.time_at(event.position().x())
        if pressed and not dragged:
            self._radio.play_from(time_s)
        elif pressed and pressed[2]:
            self._radio.move_edge(pressed[2], time_s)

    def _edge_at(self, point: QPointF) -> int:
        """0 for none. Where edges crowd together a drag pans instead."""
        distances = [abs(self.axis.x_of(each.start) - point.x()) for each in self._radio.segments]
        near = [index for index, distance in enumerate(distances) if distance <= _GRIP_PX]
        return near[0] if len(near) == 1 else 0
