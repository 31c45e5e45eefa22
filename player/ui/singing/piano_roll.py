"""The pitch curve, the notes and the bar lines of a take. A note can be dragged to another pitch."""

import numpy as np
from PySide6.QtCore import QPoint, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import (
    QColor,
    QContextMenuEvent,
    QKeyEvent,
    QMouseEvent,
    QPainter,
    QPaintEvent,
    QPen,
)

from analysis.singing.tune import Tune
from analysis.span import Span
from player.ui.language import tr
from player.ui.map.time_axis import draw_playhead
from player.ui.map.time_view import TimeView
from player.ui.theme import Theme
from player.ui.widgets import configured

_GUTTER_PX = 28
_BLACK_KEYS = (1, 3, 6, 8, 10)
_CLOSEST_S = 4.0
_ROW_DRAG_PX = 8  # at least this much of a drag for each semitone


class PianoRoll(TimeView):
    seek_requested = Signal(float)
    transposed = Signal(int, int)  # a note, and by how many semitones
    menu_requested = Signal(int, QPoint)

    def __init__(self, theme: Theme) -> None:
        super().__init__(closest_s=_CLOSEST_S, gutter_px=_GUTTER_PX)
        configured(
            self, accessibleName=tr("Piano roll"), focusPolicy=Qt.FocusPolicy.StrongFocus, minimumHeight=90
        )
        self.setToolTip(
            tr("Drag a note up or down; right-click it for more. By keys: Page Up, Page Down, Up, Down, Menu")
        )
        self.tune: Tune | None = None
        self.selected = 0
        self._theme = theme
        self._lowest, self._highest = 55, 72
        self._position_s = 0.0
        self._pressed_y: float | None = None

    @property
    def duration_s(self) -> float:
        return max([0.0, *(note.end for note in (self.tune.take.notes if self.tune else ()))]) + 0.5

    @property
    def position_s(self) -> float:
        return self._position_s

    def show_tune(self, tune: Tune | None, *, keep_view: bool) -> None:
        self.tune, notes = tune, tune.take.notes if tune else ()
        pitches = [round(note.pitch) for note in notes] or [60]
        self._lowest, self._highest = min(pitches) - 2, max(pitches) + 2
        self.selected = min(self.selected * keep_view, max(0, len(notes) - 1))
        if not keep_view:
            self.shown = Span(0.0, self.duration_s)
        self.update()

    def show_position(self, position_s: float) -> None:
        self._position_s = position_s
        self._bring_into_view(position_s)

    def box_of(self, index: int) -> QRectF:
        assert self.tune
        note = self.tune.take.notes[index]
        height = max(self._row_px, 4.0)
        return self.axis.box(note, QRectF(0, self._y_of(note.pitch) - height / 2, 0, height))

    def paintEvent(self, event: QPaintEvent) -> None:
        if self.tune is None:
            return
        colours, axis, line = self._theme.colours, self.axis, self.fontMetrics().height()
        bottom = self.height() - line
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(QColor(colours.faint))
            for pitch in range(self._lowest, self._highest + 1):
                y = self._y_of(pitch)
                if pitch % 12 in _BLACK_KEYS:
                    painter.fillRect(
                        QRectF(axis.left, y - self._row_px / 2, axis.width, self._row_px),
                        QColor(colours.panel),
                    )
                if pitch % 12 in (0, 7):
                    painter.drawText(
                        QPointF(2, y + line / 4), f"{'G' if pitch % 12 else 'C'}{pitch // 12 - 1}"
                    )
            axis.draw_ruler(painter, QRectF(axis.left, bottom, axis.width, line))
            painter.setClipRect(QRectF(axis.left, 0, axis.width, bottom))
            for bar_s in self.tune.rhythm.bars:
                painter.fillRect(QRectF(axis.x_of(bar_s), 0, 1, bottom), QColor(colours.wave))
            painter.setPen(Qt.PenStyle.NoPen)
            for index, note in enumerate(self.tune.take.notes):
                if note.end > self.shown.start and note.start < self.shown.end:
                    is_selected = index == self.selected and self.hasFocus()
                    painter.setBrush(QColor(colours.chorus if is_selected else colours.verse))
                    painter.drawRoundedRect(self.box_of(index).adjusted(0, 0, -0.5, 0), 2, 2)
            self._draw_curve(painter, self.tune)
            draw_playhead(painter, axis.x_of(self._position_s), bottom, QColor(colours.accent))
            self.draw_focus(painter, colours.faint)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        on_note = self._select_at(event.position())
        if event.button() == Qt.MouseButton.LeftButton and on_note:
            self._pressed_y = event.position().y()
        elif event.button() == Qt.MouseButton.LeftButton:
            self.seek_requested.emit(self.axis.time_at(event.position().x()))

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        pressed_y, self._pressed_y = self._pressed_y, None
        if pressed_y is not None and (
            step := round((pressed_y - event.position().y()) / max(self._row_px, _ROW_DRAG_PX))
        ):
            self.transposed.emit(self.selected, step)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        if self.tune and self.tune.take.notes:
            self.menu_requested.emit(self.selected, event.globalPos())

    def keyPressEvent(self, event: QKeyEvent) -> None:
        notes, key = self.tune.take.notes if self.tune else (), Qt.Key(event.key())
        if notes and key in (Qt.Key.Key_Up, Qt.Key.Key_Down):
            self.transposed.emit(self.selected, 1 if key == Qt.Key.Key_Up else -1)
        elif notes and key in (Qt.Key.Key_PageUp, Qt.Key.Key_PageDown):
            self.selected = (self.selected + (1 if key == Qt.Key.Key_PageDown else -1)) % len(notes)
            self._bring_into_view(notes[self.selected].start)
        else:
            super().keyPressEvent(event)

    @property
    def _row_px(self) -> float:
        return (self.height() - self.fontMetrics().height()) / (self._highest - self._lowest + 1)

    def _y_of(self, pitch: float) -> float:
        return (self._highest + 0.5 - pitch) * self._row_px

    def _bring_into_view(self, time_s: float) -> None:
        shown = self.shown
        self.show_from(shown.start if shown.start <= time_s <= shown.end else time_s, shown.length)

    def _select_at(self, point: QPointF) -> bool:
        count = len(self.tune.take.notes) if self.tune else 0
        hits = [index for index in range(count) if self.box_of(index).adjusted(-1, -4, 1, 4).contains(point)]
        self.selected = hits[0] if hits else self.selected
        self.update()
        return bool(hits)

    def _draw_curve(self, painter: QPainter, tune: Tune) -> None:
        curve, hop_s, axis = tune.take.curve, tune.take.hop_s, self.axis
        first, end = int(self.shown.start / hop_s), min(len(curve), int(self.shown.end / hop_s))
        frames = np.arange(first, end, max(1, (end - first) // self.width()))
        top, row_px = self._y_of(0), self._row_px
        painter.setPen(QPen(QColor(self._theme.colours.text), 1))
        for run in np.split(frames, np.flatnonzero(~(np.abs(np.diff(curve[frames])) < 4)) + 1):
            if len(run) > 1:
                painter.drawPolyline([QPointF(axis.x_of(at * hop_s), top - curve[at] * row_px) for at in run])
