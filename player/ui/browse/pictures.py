"""The pictures in a table's rows: the cover, and the strip that shows a song's structure."""

from pathlib import Path

from PySide6.QtCore import QRect, QRectF, Qt
from PySide6.QtGui import QColor, QGuiApplication, QImage, QPainter

from analysis.span import Span
from analysis.structure.types import Structure
from player.playback.navigation import section_at
from player.ui.browse.lazy import Lazy
from player.ui.cover import draw_cover, load_cover
from player.ui.library_client import LibraryClient
from player.ui.map.time_axis import TimeAxis
from player.ui.theme import Theme

_COVER_PX = 40
_STRIP_MARGIN_PX = 8
_HEIGHTS_PX = {"chorus": 10, "silence": 0}  # height says it too, for those who cannot tell the colours
_CLIMAX_PX, _PLAIN_PX = 16, 4


class Pictures:
    def __init__(self, client: LibraryClient, theme: Theme) -> None:
        side_px = round(_COVER_PX * QGuiApplication.primaryScreen().devicePixelRatio())
        self.covers: Lazy[Path, QImage] = Lazy(
            lambda path: load_cover(client.web.cover_of(path), side_px), 600
        )
        self.large_covers: Lazy[Path, QImage] = Lazy(
            lambda path: load_cover(client.web.cover_of(path), 4 * side_px), 250
        )
        self.structures: Lazy[Path, Structure | None] = Lazy(client.structure_of, 600)
        self._theme, self._web = theme, client.web

    def draw_cover(self, painter: QPainter, box: QRect, path: Path) -> None:
        draw_cover(painter, box, self.covers.get(path) or QImage(), self._theme)

    def draw_strip(self, painter: QPainter, cell: QRect, path: Path) -> None:
        structure, colours = self.structures.get(path), self._theme.colours
        if progress := self._web.downloads.progress_of(path):
            whole = QRect(
                cell.left() + _STRIP_MARGIN_PX,
                cell.center().y() - 1,
                cell.width() - 2 * _STRIP_MARGIN_PX,
                _PLAIN_PX,
            )
            painter.fillRect(whole, QColor(colours.line))
            whole.setWidth(round(whole.width() * progress.fraction))
            painter.fillRect(whole, QColor(colours.faint))
        if not structure or not structure.sections:
            return
        axis = _axis(structure, cell)
        bars = [
            (
                section,
                _HEIGHTS_PX.get(section.label, _PLAIN_PX),
                colours.chorus if section.label == "chorus" else colours.wave,
            )
            for section in structure.sections
        ]
        painter.save()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(Qt.PenStyle.NoPen)
        for span, height, colour in (*bars, (structure.climax, _CLIMAX_PX, colours.accent)):
            if span and height:
                lane = QRectF(0, cell.center().y() + 1 - height / 2, 0, height)
                painter.setBrush(QColor(colour))
                painter.drawRoundedRect(axis.box(span, lane).adjusted(0, 0, -1, 0), 2, 2)
        painter.restore()

    def start_under(self, x: float, cell: QRect, path: Path) -> float | None:
        """Where a click on the strip plays from: the start of the climax or section under it."""
        structure = self.structures.get(path)
        if not structure or not structure.sections:
            return None
        time_s, climax = _axis(structure, cell).time_at(x), structure.climax
        span = climax if climax and climax.start <= time_s <= climax.end else section_at(structure, time_s)
        return span.start if span else 0.0

    def close(self) -> None:
        self.covers.close()
        self.large_covers.close()
        self.structures.close()


def _axis(structure: Structure, cell: QRect) -> TimeAxis:
    whole = Span(0.0, structure.sections[-1].end)
    return TimeAxis(whole, cell.left() + _STRIP_MARGIN_PX, cell.width() - 2 * _STRIP_MARGIN_PX)
