"""A song's map as a PNG or SVG file, made without a display."""

import os
from pathlib import Path

from PySide6.QtCore import QBuffer, QRect, QRectF
from PySide6.QtGui import QColor, QImage, QPainter
from PySide6.QtSvg import QSvgGenerator
from PySide6.QtWidgets import QApplication, QGraphicsItem

from analysis.song import SongAnalysis
from player.files.outputs import write_output
from player.ui.map.song_map import SongMap
from player.ui.theme import Theme

_WIDTH_PX, _MARGIN_PX = 1200, 16
_PNG_SCALE = 2  # sharp on paper and on dense screens


def write_map_picture(path: Path, analysis: SongAnalysis) -> None:
    """The suffix chooses the format. Raises FileError."""
    if QApplication.instance() is None:
        # Qt's windowless platform finds no fonts on Windows, where the usual one needs no display either.
        QApplication(["climax", "-platform", "windows" if os.name == "nt" else "offscreen"])
    song_map = SongMap(theme := Theme("light"))
    song_map.setFixedSize(_WIDTH_PX, song_map.sizeHint().height() * 5 // 4)
    song_map.show_song(analysis)
    song_map.grab()  # lays it out
    for item in song_map.scene().items():
        item.setCacheMode(QGraphicsItem.CacheMode.NoCache)  # or an SVG would hold only pixels
    inner = QRect(_MARGIN_PX, _MARGIN_PX, song_map.width(), song_map.height())
    page, content = QRect(0, 0, inner.right() + _MARGIN_PX, inner.bottom() + _MARGIN_PX), QBuffer()
    canvas: QImage | QSvgGenerator
    if path.suffix.lower() == ".svg":
        canvas = QSvgGenerator()
        canvas.setOutputDevice(content)
        canvas.setSize(page.size())
        canvas.setViewBox(page)
        canvas.setResolution(song_map.logicalDpiY())
    else:
        canvas = QImage(page.size() * _PNG_SCALE, QImage.Format.Format_RGB32)
        canvas.setDevicePixelRatio(_PNG_SCALE)
    with QPainter(canvas) as painter:
        painter.fillRect(page, QColor(theme.colours.panel))
        song_map.scene().render(painter, QRectF(inner), QRectF(song_map.rect()))
    if isinstance(canvas, QImage):
        canvas.save(content, "PNG")  # type: ignore[call-overload]
    write_output(path, bytes(content.data().data()))
