"""Similarity matrices, each over its curves, on linked time axes."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QRectF, Qt, Signal
from PySide6.QtGui import QColor, QKeyEvent

from analysis.arrays import Floats
from analysis.span import Span
from analysis.structure.types import Evidence
from player.ui.language import tr
from player.ui.map.items import ClockAxis, tinted
from player.ui.map.time_plot import ZOOM_KEYS
from player.ui.theme import Colours
from player.ui.widgets import TAB_ONLY

_AXIS_WIDTH_PX = 40
_CURVE_HEIGHT_PX = 120
_TICK_SPACING_PX = 40
_NEAREST_REPEAT_S = 8.0  # any moment is like its neighbours


class EvidencePlots(pg.GraphicsLayoutWidget):  # type: ignore[misc]
    moments_clicked = Signal(float, float)  # across, down; equal for a click on the curves
    range_chosen = Signal(object)  # a Span, when the listener zooms or pans here

    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName(tr("Similarity matrix and novelty curve"))
        self.setFocusPolicy(TAB_ONLY)
        self.setAcceptDrops(False)  # leaves them to the window
        self.matrices: list[Any] = []
        self.curves: list[Any] = []
        self._playheads: list[Any] = []
        self._evidence: Evidence | None = None
        self._range: Span | None = None
        self._is_choosing = False
        self.scene().sigMouseClicked.connect(self._clicked)

    def show_evidence(self, panels: Sequence[tuple[str, Evidence]], colours: Colours) -> None:
        """Draw one titled column for each piece of evidence."""
        self.clear()
        self._evidence = panels[-1][1] if panels else None
        self.matrices, self.curves, self._playheads = [], [], []
        self.setBackground(colours.window)
        for column, (title, evidence) in enumerate(panels):
            matrix = self._add_plot(0, column, evidence, colours)
            curves = self._add_plot(1, column, evidence, colours)
            matrix.setTitle(title, color=colours.text)
            matrix.titleLabel.setMinimumWidth(1)
            _draw_matrix(matrix, evidence)
            _draw_curves(curves, evidence, colours)
            self.matrices.append(matrix)
            self.curves.append(curves)
            curves.setXLink(matrix)
            for plot, colour in ((matrix, "#19d3f0"), (curves, colours.text)):
                self._playheads.append(plot.addLine(x=0, pen=pg.mkPen(colour, width=2)))
        if len(self.matrices) > 1:  # linked by range: pyqtgraph's own link aligns views by screen position
            first, second = (plot.vb for plot in self.matrices)
            first.sigRangeChanged.connect(lambda: _copy_range(first, second))
            second.sigRangeChanged.connect(lambda: _copy_range(second, first))
        if self._range:
            self.show_range(self._range)

    def show_range(self, span: Span) -> None:
        """Across, only. Down stays as it is, so that the span's repeats are still in sight."""
        self._range = span
        if self.matrices and span.length and not self._is_choosing:
            self.matrices[0].setXRange(span.start, span.end, padding=0)

    def show_position(self, position_s: float) -> None:
        for line in self._playheads:
            line.setValue(position_s)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """Enter stands for a click on the brightest point under the playhead."""
        position_s = self._playheads[0].value() if self._playheads else 0.0
        if self._evidence and event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self.moments_clicked.emit(_most_alike(self._evidence, position_s), position_s)
        elif self._evidence and event.key() in ZOOM_KEYS:
            self.matrices[0].vb.scaleBy([1 / ZOOM_KEYS[event.key()]] * 2, center=(position_s, position_s))
            self._choose_range(self.matrices[0].vb)
        else:
            event.ignore()

    def _add_plot(self, row: int, column: int, evidence: Evidence, colours: Colours) -> Any:
        axes = {side: ClockAxis(side, _TICK_SPACING_PX) for side in ("bottom", "left")}
        plot = self.addPlot(row, column, axisItems=axes, enableMenu=False)
        for axis in axes.values():
            axis.setPen(colours.line)
            axis.setTextPen(colours.faint)
        axes["left"].setWidth(_AXIS_WIDTH_PX)
        plot.hideButtons()
        plot.vb.sigRangeChangedManually.connect(lambda: self._choose_range(plot.vb))
        plot.setLimits(xMin=evidence.extent.start, xMax=evidence.extent.end)
        plot.setXRange(evidence.extent.start, evidence.extent.end, padding=0)
        return plot

    def _choose_range(self, view: Any) -> None:
        self._is_choosing = True
        self.range_chosen.emit(Span(*view.viewRange()[0]))
        self._is_choosing = False

    def _clicked(self, event: Any) -> None:
        for plot in self.matrices + self.curves:
            if event.button() == Qt.MouseButton.LeftButton and plot.vb.sceneBoundingRect().contains(
                event.scenePos()
            ):
                point = plot.vb.mapSceneToView(event.scenePos())
                self.moments_clicked.emit(point.x(), point.y() if plot in self.matrices else point.x())


def _most_alike(evidence: Evidence, time_s: float) -> float:
    times_s = _times_of(evidence.matrix, evidence)
    distances_s = np.abs(times_s - time_s)
    likeness = np.where(distances_s < _NEAREST_REPEAT_S, -np.inf, evidence.matrix[distances_s.argmin()])
    return float(times_s[likeness.argmax()])


def _times_of(frames: Floats, evidence: Evidence) -> Any:
    return evidence.extent.start + (np.arange(len(frames)) + 0.5) * evidence.extent.length / len(frames)


def _copy_range(source: Any, target: Any) -> None:
    if not np.allclose(source.viewRange(), target.viewRange()):
        target.setRange(source.viewRect(), padding=0)


def _draw_matrix(plot: Any, evidence: Evidence) -> None:
    extent = evidence.extent
    low, high = np.percentile(evidence.matrix[::3, ::3], (5, 99.5))
    image = pg.ImageItem(evidence.matrix, levels=(low, max(high, low + 1e-6)), autoDownsample=True)
    image.setColorMap(pg.colormap.get("magma"))
    image.setRect(QRectF(extent.start, extent.start, extent.length, extent.length))
    plot.addItem(image)
    plot.invertY()
    plot.hideAxis("bottom")
    plot.setLimits(yMin=extent.start, yMax=extent.end)
    plot.setYRange(extent.start, extent.end, padding=0)
    for time_s in evidence.boundaries:
        plot.addLine(x=time_s, pen=pg.mkPen(QColor(255, 255, 255, 90), style=Qt.PenStyle.DashLine))


def _draw_curves(plot: Any, evidence: Evidence, colours: Colours) -> None:
    plot.setFixedHeight(_CURVE_HEIGHT_PX)
    plot.setMouseEnabled(y=False)
    plot.setYRange(0, 1.4, padding=0)  # headroom for the legend
    plot.getAxis("left").setTicks([[(0, "0"), (1, "1")]])
    legend = plot.addLegend(offset=(1, 1), labelTextColor=colours.faint, brush=colours.window, colCount=2)
    legend.layout.setContentsMargins(0, 0, 0, 0)
    for time_s in evidence.boundaries:
        plot.addLine(x=time_s, pen=pg.mkPen(colours.wave, style=Qt.PenStyle.DashLine))
    probability = evidence.chorus_probability
    if probability is not None:
        plot.plot(
            _times_of(probability, evidence),
            probability,
            pen=colours.accent,
            fillLevel=0,
            brush=tinted(colours.accent, 0.25),
            name=tr("Chorus"),
        )
    name = tr("Novelty") if probability is None else tr("Boundary")
    plot.plot(
        _times_of(evidence.novelty, evidence), evidence.novelty, pen=colours.text, antialias=True, name=name
    )
