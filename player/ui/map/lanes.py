"""Lays out and draws the lanes of the song map."""

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QBrush, QColor, QFont, QPainter, QPen

from analysis.song import SongAnalysis
from analysis.span import Span
from analysis.structure.types import Section, Structure
from player.text import readable
from player.ui.language import tr
from player.ui.map.time_axis import TimeAxis
from player.ui.theme import Colours

_GAP = 3.0
_RADIUS = 4.0
_WAVE_BAR_PX = 3
_LONGEST_NAME = 40  # characters, of a name that does not fit whole


def section_name(section: Section) -> str:
    if section.name:
        return readable(section.name if section.by_user else tr(section.name))
    name = (
        tr("Part {group}", group=section.group) if section.role == "other" else tr(section.role.capitalize())
    )
    return f"{name}?" if section.doubtful else name


class Lanes:
    """Top to bottom: climax, sections, one lane for each cluster, waveform, ruler."""

    def __init__(
        self, area: QRectF, line_px: float, duration_s: float, analysis: SongAnalysis | None
    ) -> None:
        """`line_px` is the height of a line of text; the lanes grow with it."""
        self._analysis = analysis
        self._gutter = 4.6 * line_px
        sections = analysis.structure.sections if analysis else ()
        shown = Span(sections[0].start, sections[-1].end) if sections else Span(0.0, duration_s)
        self.axis = TimeAxis(shown, self._gutter, area.width() - self._gutter)
        groups = list(dict.fromkeys(section.group for section in sections if section.label != "silence"))

        def lane(top: float, height: float) -> QRectF:
            return QRectF(self.axis.left, top, self.axis.width, height)

        self.climax = lane(0, line_px)
        self.sections = lane(self.climax.bottom() + _GAP, 1.7 * line_px)
        self.ruler = lane(area.height() - line_px, line_px)
        top = self.sections.bottom() + _GAP
        step = min(line_px, (self.ruler.top() - 2.2 * line_px - top) / max(1, len(groups)))
        self.clusters = {group: lane(top + index * step, step) for index, group in enumerate(groups)}
        top += step * len(groups) + _GAP
        self.wave = lane(top, self.ruler.top() - top - 1)

    def draw(self, painter: QPainter, colours: Colours) -> None:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        for lane in (self.climax.adjusted(0, 5, 0, -5), self.sections):
            _fill(painter, lane, QColor(colours.raised))
        painter.setPen(QColor(colours.faint))
        for name, lane in ((tr("Climax"), self.climax), (tr("Sections"), self.sections)):
            self._draw_name(painter, name, lane)
        self.axis.draw_ruler(painter, self.ruler)
        if self._analysis:
            self._draw_structure(painter, self._analysis.structure, colours)
        self.draw_wave(painter, QColor(colours.wave))

    def draw_wave(self, painter: QPainter, colour: QColor) -> None:
        middle = self.wave.center().y()
        if not self._analysis or not self._analysis.waveform:
            painter.fillRect(QRectF(self.wave.left(), middle - 1, self.wave.width(), 2), colour)
            return
        pairs = np.frombuffer(self._analysis.waveform, np.uint8).reshape(-1, 2).astype(float)
        count = max(1, int(self.wave.width() / _WAVE_BAR_PX))
        edges = np.arange(count) * len(pairs) // count
        peaks = np.maximum.reduceat(pairs[:, 0], edges)
        means = np.add.reduceat(pairs[:, 1], edges) / np.maximum(1, np.diff(edges, append=len(pairs)))
        pale = QColor(colour)
        pale.setAlphaF(0.4)
        step = self.wave.width() / count
        for heights, shade in ((peaks, pale), (means, colour)):
            for index, height in enumerate(np.maximum(1, heights / 255 * self.wave.height())):
                x = self.wave.left() + index * step
                painter.fillRect(QRectF(x, middle - height / 2, step - 1, height), shade)

    def _draw_structure(self, painter: QPainter, structure: Structure, colours: Colours) -> None:
        for group, lane in self.clusters.items():
            painter.fillRect(QRectF(lane.left(), lane.center().y(), lane.width(), 1), QColor(colours.raised))
            self._draw_name(painter, group, lane)
        for section in structure.sections:
            if section.label == "silence":
                painter.setPen(QColor(colours.faint))
                _draw_longest(
                    painter, self.axis.box(section, self.sections), (section_name(section),), bold=False
                )
                continue
            colour = QColor(colours.of_role(section.role))
            box = self.axis.box(section, self.sections).adjusted(0.75, 0, -0.75, 0)
            _draw_block(painter, box, colour, doubtful=section.doubtful)
            if section.by_user:
                _draw_users_corner(painter, box, QColor(colours.text))
            name = section_name(section)
            painter.setPen(QColor(colours.text if section.doubtful else colours.on_section))
            _draw_longest(painter, box, (name, *_shortened(name)), bold=section.label == "chorus")
            lane = self.clusters[section.group]
            inset = lane.height() * 0.2
            box = self.axis.box(section, lane).adjusted(0.75, inset, -0.75, -inset)
            _draw_block(painter, box, colour, doubtful=section.doubtful)
        if structure.climax:
            box = self.axis.box(structure.climax, self.climax)
            _fill(painter, box, QColor(colours.accent))
            painter.setPen(QColor("white"))
            _draw_longest(painter, box, (tr("★ Climax"), "★"), bold=True)

    def _draw_name(self, painter: QPainter, name: str, lane: QRectF) -> None:
        painter.save()
        if lane.height() < painter.fontInfo().pixelSize():
            font = painter.font()
            font.setPixelSize(max(1, int(lane.height())))
            painter.setFont(font)
        if lane.height() >= 6:
            box = QRectF(0, lane.top() - 4, self._gutter - 8, lane.height() + 8)
            painter.drawText(box, Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter, name)
        painter.restore()


def _fill(painter: QPainter, box: QRectF, brush: QColor | QBrush) -> None:
    painter.save()
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(brush)
    radius = min(_RADIUS, box.height() / 2)
    painter.drawRoundedRect(box, radius, radius)
    painter.restore()


def _draw_block(painter: QPainter, box: QRectF, colour: QColor, *, doubtful: bool) -> None:
    if not doubtful:
        _fill(painter, box, colour)
        return
    pale = QColor(colour)
    pale.setAlphaF(0.3)
    painter.setPen(QPen(colour, 1.5, Qt.PenStyle.DashLine))
    painter.setBrush(pale)
    painter.drawRoundedRect(box.adjusted(0.75, 0.75, -0.75, -0.75), _RADIUS, _RADIUS)


def _draw_users_corner(painter: QPainter, box: QRectF, colour: QColor) -> None:
    """An outline and a folded corner say that the user set this section."""
    painter.setPen(QPen(colour, 1.2))
    painter.setBrush(Qt.BrushStyle.NoBrush)
    painter.drawRoundedRect(box.adjusted(0.6, 0.6, -0.6, -0.6), _RADIUS, _RADIUS)
    corner, side = box.topLeft() + QPointF(1.5, 1.5), min(6.0, box.width() / 2)
    painter.setBrush(colour)
    painter.drawPolygon([corner, corner + QPointF(side, 0), corner + QPointF(0, side)])


def _shortened(name: str) -> list[str]:
    lengths = range(min(len(name) - 1, _LONGEST_NAME), 1, -1)
    return [*(f"{name[:length].rstrip()}…" for length in lengths), name[:1]]


def _draw_longest(painter: QPainter, box: QRectF, texts: tuple[str, ...], *, bold: bool) -> None:
    """Write the first of the texts that fits."""
    painter.save()
    font = painter.font()
    font.setWeight(QFont.Weight.DemiBold if bold else QFont.Weight.Normal)
    painter.setFont(font)
    for text in texts:
        if painter.fontMetrics().horizontalAdvance(text) + 4 <= box.width():
            painter.drawText(box, Qt.AlignmentFlag.AlignCenter, text)
            break
    painter.restore()
