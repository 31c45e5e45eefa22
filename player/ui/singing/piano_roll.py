"""The pitch curve, the notes and the bar lines of a take. A note can be dragged to another pitch."""

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPoint, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QContextMenuEvent, QFocusEvent, QKeyEvent, QMouseEvent

from analysis.arrays import Floats
from analysis.singing.tune import Tune
from analysis.singing.types import Note
from analysis.span import Span
from player.ui.language import tr
from player.ui.map.items import Block, Blocks, Lines
from player.ui.map.time_plot import Drag, TimePlot
from player.ui.theme import Theme
from player.ui.widgets import configured

_BLACK_KEYS = (1, 3, 6, 8, 10)
_CLOSEST_S = 4.0
_ROW_DRAG_PX = 8  # at least this much of a drag for each semitone
_WIDEST_GLIDE = 4  # semitones between two points of the curve; a wider leap is not joined


class PianoRoll(TimePlot):
    seek_requested = Signal(float)
    transposed = Signal(int, int)  # a note, and by how many semitones
    menu_requested = Signal(int, QPoint)

    def __init__(self, theme: Theme) -> None:
        self.tune: Tune | None = None
        self.selected = 0
        self._lowest, self._highest = 55, 72
        super().__init__(theme, tr("Piano roll"), closest_s=_CLOSEST_S, gutter_lines=2.0)
        configured(self, focusPolicy=Qt.FocusPolicy.StrongFocus, minimumHeight=90)
        self.setToolTip(
            tr("Drag a note up or down; right-click it for more. By keys: Page Up, Page Down, Up, Down, Menu")
        )
        self._keys, self._bar_lines, self._blocks = self.add(Blocks()), self.add(Lines()), self.add(Blocks())
        self._curve = self.add(pg.PlotCurveItem(antialias=True))
        self.show_position(0.0)

    @property
    def notes(self) -> tuple[Note, ...]:
        return self.tune.take.notes if self.tune else ()

    def show_tune(self, tune: Tune | None, *, keep_view: bool) -> None:
        self.tune = tune
        pitches = [round(note.pitch) for note in self.notes] or [60]
        self._lowest, self._highest = min(pitches) - 2, max(pitches) + 2
        self.selected = min(self.selected * keep_view, max(0, len(self.notes) - 1))
        whole = Span(0.0, max([0.0, *(note.end for note in self.notes)]) + 0.5)
        self.set_whole(self.whole if keep_view else whole)

    def box_of(self, index: int) -> QRectF:
        note, height = self.notes[index], max(self._row_px, 4.0)
        return self.axis.box(note, QRectF(0, self._y_of(note.pitch) - height / 2, 0, height))

    def draw(self) -> None:
        colours, shown, row_px = self.theme.colours, self.shown, self._row_px
        pitches = range(self._lowest, self._highest + 1) if self.tune else ()
        black = (pitch for pitch in pitches if pitch % 12 in _BLACK_KEYS)
        keys = (Block(self.whole, self._y_of(pitch + 0.5), row_px, colours.panel) for pitch in black)
        self._keys.show_blocks(keys, shown, self.font())
        for pitch in (pitch for pitch in pitches if pitch % 12 in (0, 7)):
            self.add_name(f"{'G' if pitch % 12 else 'C'}{pitch // 12 - 1}", self._y_of(pitch), self.line_px)
        self._bar_lines.show_lines(
            self.tune.rhythm.bars if self.tune else (), 0, self.area.height(), colours.wave
        )
        chosen, height = self.selected if self.hasFocus() else -1, max(row_px, 4.0)
        blocks = (
            Block(
                note,
                self._y_of(note.pitch) - height / 2,
                height,
                colours.chorus if at == chosen else colours.verse,
            )
            for at, note in enumerate(self.notes)
        )
        self._blocks.show_blocks(blocks, shown, self.font())
        times_s, curve = self._curve_in_sight()
        joined = np.abs(np.diff(curve, append=np.nan)) < _WIDEST_GLIDE
        self._curve.setData(
            times_s, self._y_of(0) - np.nan_to_num(curve) * row_px, connect=joined, pen=colours.text
        )
        self.playhead.setPen(colours.accent, width=1.5)

    def held_at(self, event: QMouseEvent) -> str | None:
        return "note" if self._select_at(event.position()) else None

    def click(self, event: QMouseEvent) -> None:
        if not self._select_at(event.position()):
            self.seek_requested.emit(self.time_of(event))

    def drop(self, drag: Drag, event: QMouseEvent) -> None:
        if step := round((drag.origin - event.position()).y() / max(self._row_px, _ROW_DRAG_PX)):
            self.transposed.emit(self.selected, step)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        if event.reason() == QContextMenuEvent.Reason.Mouse:
            self._select_at(QPointF(event.pos()))
        if self.notes:
            self.menu_requested.emit(self.selected, event.globalPos())

    def keyPressEvent(self, event: QKeyEvent) -> None:
        notes, key = self.notes, Qt.Key(event.key())
        if notes and key in (Qt.Key.Key_Up, Qt.Key.Key_Down):
            self.transposed.emit(self.selected, 1 if key == Qt.Key.Key_Up else -1)
        elif notes and key in (Qt.Key.Key_PageUp, Qt.Key.Key_PageDown):
            self.selected = (self.selected + (1 if key == Qt.Key.Key_PageDown else -1)) % len(notes)
            self.bring_into_view(notes[self.selected].start)
            self.redraw()
        else:
            super().keyPressEvent(event)

    def focusInEvent(self, event: QFocusEvent) -> None:
        self.redraw()

    def focusOutEvent(self, event: QFocusEvent) -> None:
        self.redraw()

    @property
    def _row_px(self) -> float:
        return self.area.height() / (self._highest - self._lowest + 1)

    def _y_of(self, pitch: float) -> float:
        return (self._highest + 0.5 - pitch) * self._row_px

    def _select_at(self, point: QPointF) -> bool:
        hits = [at for at in range(len(self.notes)) if self.box_of(at).adjusted(-1, -4, 1, 4).contains(point)]
        self.selected = hits[0] if hits else self.selected
        self.redraw()
        return bool(hits)

    def _curve_in_sight(self) -> tuple[Floats, Floats]:
        """Times and pitches, about one for each pixel."""
        if self.tune is None:
            return np.empty(0), np.empty(0)
        curve, hop_s = self.tune.take.curve, self.tune.take.hop_s
        first, end = int(self.shown.start / hop_s), min(len(curve), int(self.shown.end / hop_s))
        frames = np.arange(first, end, max(1, (end - first) // self.width()))
        return frames * hop_s, curve[frames]
