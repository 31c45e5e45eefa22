"""A song's cover picture."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from pathlib import Path

from PySide6.QtCore import QBuffer, QByteArray, QRect, QRectF, QSize, Qt
from PySide6.QtGui import QBrush, QColor, QImage, QImageReader, QPainter, QPaintEvent, QTransform
from PySide6.QtWidgets import QWidget

from analysis.errors import FileError
from player.background import Background
from player.export.pictures import shrunk
from player.jobs.runner import run_apart
from player.ui.language import tr
from player.ui.theme import Theme

_MOST_PIXELS = 4000 * 4000  # more would take the window hundreds of megabytes

_last_shrunk: tuple[int, bytes | None] = (0, None)


def load_cover(picture: bytes | None, side_px: int) -> QImage:
    """A square picture, null when there is none. Slow: call it in the background."""
    source = QBuffer()
    source.setData(QByteArray(picture or b""))
    reader = QImageReader(source)
    if bytes(reader.format().data()).startswith(b"svg"):  # a drawing can name other files
        return QImage()
    pixels = reader.size().width() * reader.size().height()
    if (
        picture and pixels > _MOST_PIXELS and bytes(reader.format().data()) != b"jpeg"
    ):  # which Qt scales as it reads
        return load_cover(_shrunk_apart(picture), side_px)
    size = reader.size().scaled(QSize(side_px, side_px), Qt.AspectRatioMode.KeepAspectRatioByExpanding)
    reader.setScaledSize(size)
    left, top = (size.width() - side_px) // 2, (size.height() - side_px) // 2
    reader.setScaledClipRect(QRect(left, top, side_px, side_px))
    return reader.read()


def _shrunk_apart(picture: bytes) -> bytes | None:
    """The last is remembered, since an album's tracks ask for the same one in turn."""
    global _last_shrunk
    if (last := _last_shrunk)[0] != hash(picture):
        last = (hash(picture), None)
        with suppress(FileError):
            _last_shrunk = last = (hash(picture), run_apart(partial(_shrunk, picture), Path()))
    return last[1]


def _shrunk(picture: bytes, _: Path) -> bytes | None:
    return shrunk(picture)


def draw_cover(painter: QPainter, box: QRect, image: QImage, theme: Theme) -> None:
    painter.save()
    painter.setRenderHints(QPainter.RenderHint.Antialiasing | QPainter.RenderHint.SmoothPixmapTransform)
    brush = QBrush(QColor(theme.colours.raised))
    if not image.isNull():
        brush, scale = QBrush(image), box.width() / image.width()
        brush.setTransform(QTransform().translate(box.x(), box.y()).scale(scale, scale))
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(brush)
    painter.drawRoundedRect(QRectF(box), 6, 6)
    if image.isNull():
        inset = box.width() // 4
        theme.icon("note", "wave").paint(painter, box.adjusted(inset, inset, -inset, -inset))
    painter.restore()


class Cover(QWidget):
    def __init__(self, theme: Theme, side: int, cover_of: Callable[[Path], bytes | None]) -> None:
        super().__init__(accessibleName=tr("Cover"))
        self.setFixedSize(side, side)
        self._side = side  # that it is loaded for
        self.image = QImage()
        self._theme, self._cover_of = theme, cover_of
        self._loader = Background(self)

    def show_cover_of(self, path: Path | None) -> None:
        self._loader.cancel()
        self._show(QImage())
        if path:
            side_px = round(self._side * self.devicePixelRatioF())
            self._loader.run(lambda: load_cover(self._cover_of(path), side_px), self._show)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            draw_cover(painter, self.rect(), self.image, self._theme)

    def _show(self, image: QImage) -> None:
        self.image = image
        self.update()
