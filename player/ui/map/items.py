"""The pyqtgraph items that the maps are made of. Along x they are in seconds.

Each keeps its picture in a cache, so that the playhead's passing over it costs only a copy.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QPainter, QPen, QTransform

from analysis.arrays import Floats
from analysis.span import Span
from player.text import clock

_STEPS_S = (0.2, 0.5, 1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 14400)
_RADIUS_PX = 4.0
_GAP_PX = 1.5  # between blocks that touch
_WAVE_BAR_PX = 3
_ELLIPSIS = "…"


def tinted(colour: str, opacity: float) -> QColor:
    tint = QColor(colour)
    tint.setAlphaF(opacity)
    return tint


class ClockAxis(pg.AxisItem):  # type: ignore[misc]
    def __init__(self, side: str, spacing_px: int) -> None:
        super().__init__(side)
        self._spacing_px = spacing_px

    def tickSpacing(self, low: float, high: float, size_px: float) -> list[tuple[float, float]]:
        least_s = abs(high - low) * self._spacing_px / max(1, size_px)
        return [(next((step for step in _STEPS_S if step >= least_s), _STEPS_S[-1]), 0)]

    def tickStrings(self, values: list[float], scale: float, spacing: float) -> list[str]:
        return [clock(max(0, value), tenths=spacing < 1) for value in values]


@dataclass(frozen=True)
class Block:
    span: Span
    top: float
    height: float
    fill: QColor | str | None
    outline: QPen | None = None
    text: str = ""  # shortened to fit
    ink: str = ""
    bold: bool = False
    folded_corner: bool = False
    text_at: Qt.AlignmentFlag = Qt.AlignmentFlag.AlignCenter


class Blocks(pg.GraphicsObject):  # type: ignore[misc]
    """Named, rounded bars. Their corners and text keep their size at any zoom."""

    def __init__(self) -> None:
        super().__init__()
        self.blocks: list[Block] = []
        self._bounds, self._font = QRectF(), QFont()

    def show_blocks(self, blocks: Iterable[Block], shown: Span, font: QFont) -> None:
        self.prepareGeometryChange()
        self.blocks = [each for each in blocks if each.span.end > shown.start and each.span.start < shown.end]
        top = min((each.top for each in self.blocks), default=0.0)
        bottom = max((each.top + each.height for each in self.blocks), default=0.0)
        self._bounds, self._font = QRectF(shown.start, top, shown.length, bottom - top), font
        self.update()

    def boundingRect(self) -> QRectF:
        return self._bounds

    def paint(self, painter: QPainter, *_: Any) -> None:
        to_pixels = painter.worldTransform()
        painter.setWorldTransform(QTransform())
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        in_sight = to_pixels.mapRect(self._bounds)
        for block in self.blocks:
            box = to_pixels.mapRect(QRectF(block.span.start, block.top, block.span.length, block.height))
            gap = min(_GAP_PX, box.width() / 4) / 2
            box.adjust(gap, 0, -gap, 0)
            _draw_shape(painter, block, box.intersected(in_sight.adjusted(-8, 0, 8, 0)))
            if block.text:
                self._write(painter, block, box.intersected(in_sight))

    def _write(self, painter: QPainter, block: Block, box: QRectF) -> None:
        font = QFont(self._font)
        font.setWeight(QFont.Weight.DemiBold if block.bold else QFont.Weight.Normal)
        painter.setFont(font)
        painter.setPen(QColor(block.ink))
        box.adjust(2, 0, -2, 0)
        text = painter.fontMetrics().elidedText(block.text, Qt.TextElideMode.ElideRight, int(box.width()))
        if len(text.rstrip(_ELLIPSIS).strip()) < 2:
            text = block.text[0] * (painter.fontMetrics().horizontalAdvance(block.text[0]) <= box.width())
        painter.drawText(box, block.text_at, text)


def _draw_shape(painter: QPainter, block: Block, box: QRectF) -> None:
    inset = block.outline.widthF() / 2 if block.outline else 0.0
    radius = min(_RADIUS_PX, box.height() / 2)
    painter.setPen(block.outline or Qt.PenStyle.NoPen)
    painter.setBrush(QColor(block.fill) if block.fill else Qt.BrushStyle.NoBrush)
    painter.drawRoundedRect(box.adjusted(inset, inset, -inset, -inset), radius, radius)
    if block.folded_corner and block.outline:
        corner, side = box.topLeft() + QPointF(1.5, 1.5), min(6.0, box.width() / 2)
        painter.setBrush(block.outline.color())
        painter.drawPolygon([corner, corner + QPointF(side, 0), corner + QPointF(0, side)])


class Levels(pg.BarGraphItem):  # type: ignore[misc]
    """One of a waveform's layers: thin bars about a middle line, drawn only up to `until_s`."""

    _bounds = QRectF()

    def __init__(self, *, peaks: bool) -> None:
        super().__init__(x0=[0], width=0, height=[0], pen=pg.mkPen(None))
        self._peaks = peaks
        self._until_s = np.inf

    def boundingRect(self) -> QRectF:
        """Qt asks many times for each step of the playhead, and pyqtgraph would work it out each time."""
        return self._bounds

    def show_levels(self, levels: Floats, whole: Span, shown: Span, lane: QRectF, colour: QColor) -> None:
        self.prepareGeometryChange()
        self._bounds = QRectF(shown.start, lane.top() - 1, shown.length, lane.height() + 2)
        """levels: from 0 to 1, evenly over `whole`. lane: in pixels."""
        step_s = shown.length * _WAVE_BAR_PX / max(1.0, lane.width())
        # Counted from the song's start, so that the bars keep their shapes while the view is dragged.
        starts = whole.start + step_s * np.arange(
            (shown.start - whole.start) // step_s, (shown.end - whole.start) / step_s
        )
        places = (starts - whole.start) / whole.length * len(levels)
        if step_s > whole.length / len(levels):
            firsts = places.astype(int).clip(0, len(levels) - 1)
            counts = np.maximum(1, np.diff(firsts, append=firsts[-1] + 1))
            levels = levels[: firsts[-1] + 1]
            heights = (
                np.maximum.reduceat(levels, firsts)
                if self._peaks
                else np.add.reduceat(levels, firsts) / counts
            )
        else:
            heights = np.interp(places, np.arange(len(levels)) + 0.5, levels)
        heights = np.maximum(1, heights * lane.height())
        width_s = step_s * (1 - 1 / _WAVE_BAR_PX)
        self.setOpts(
            x0=starts, width=width_s, y0=lane.center().y() - heights / 2, height=heights, brush=colour
        )

    def reveal(self, until_s: float) -> None:
        """Only the bars between the old end and the new one are drawn again."""
        bounds = self.boundingRect()
        low, high = np.clip(sorted((self._until_s, until_s)), bounds.left(), bounds.right())
        self._until_s = until_s
        if low < high:
            self.update(QRectF(low, bounds.top(), high - low, bounds.height()))

    def paint(self, painter: QPainter, *options: Any) -> None:
        revealed = QRectF(self.boundingRect())
        revealed.setRight(min(max(self._until_s, revealed.left()), revealed.right()))
        painter.setClipRect(revealed, Qt.ClipOperation.IntersectClip)
        super().paint(painter, *options)


class Lines(pg.PlotCurveItem):  # type: ignore[misc]
    """Upright lines, such as bar lines."""

    def show_lines(self, times_s: Iterable[float], top: float, bottom: float, colour: QColor | str) -> None:
        xs = np.repeat(np.fromiter(times_s, float), 2)
        self.setData(xs, np.resize([top, bottom], len(xs)), connect="pairs", pen=pg.mkPen(colour))
