"""The engraved score."""

import re
from importlib.resources import files

from PySide6.QtCore import QByteArray, QRectF
from PySide6.QtGui import QPainter, QPaintEvent, QResizeEvent
from PySide6.QtSvg import QSvgRenderer
from PySide6.QtWidgets import QWidget

from analysis.singing.tune import Tune
from player.background import Background
from player.export.musicxml import musicxml_of
from player.ui.language import tr
from player.ui.theme import Theme
from player.ui.widgets import configured

_PAGE_UNITS_A_PIXEL = 2.6


def engrave(tune: Tune, width_px: int, colour: str) -> bytes:
    """One tall page of SVG, in the subset that Qt draws. Slow: call it in the background."""
    import verovio

    verovio.enableLog(verovio.LOG_OFF)
    toolkit = verovio.toolkit(False)
    toolkit.setResourcePath(str(files("verovio") / "data"))  # its default holds for the importing thread only
    margins = {f"pageMargin{side}": 20 for side in ("Top", "Bottom", "Left", "Right")}
    page = {"pageWidth": round(width_px * _PAGE_UNITS_A_PIXEL), "pageHeight": 60000, "adjustPageHeight": True}
    toolkit.setOptions({**margins, **page, "header": "none", "footer": "none"})
    toolkit.loadData(
        re.sub("<direction .*?</direction>", "", musicxml_of(tune, "").decode(), flags=re.DOTALL)
    )
    # Qt draws neither a picture within a picture nor Verovio's style sheet and nested text.
    ink = f'<g transform="scale(0.1)" fill="{colour}" stroke="{colour}">'
    drawing = re.sub(
        '<svg class="definition-scale".*?>(.*?)</svg>',
        rf"{ink}\1</g>",
        toolkit.renderToSVG(1),
        flags=re.DOTALL,
    )
    drawing = re.sub(r"placeholder[^>]*>\s*<ellipse[^>]*>", '">', drawing)  # which that style sheet hides
    return re.sub(r"<text[^>]*/>|<(style|text)[ >].*?</\1>", "", drawing, flags=re.DOTALL).encode()


class Score(QWidget):
    """For a scroll area: it is as tall as its music."""

    def __init__(self, theme: Theme) -> None:
        super().__init__()
        configured(self, accessibleName=tr("Score"))
        self.drawing = QSvgRenderer()
        self._theme, self._engraver = theme, Background(self)
        self._tune: Tune | None = None
        theme.changed.connect(lambda: self.show_tune(self._tune))

    def show_tune(self, tune: Tune | None) -> None:
        self._tune = tune
        self._engraver.cancel()
        if tune and tune.rhythm.metre and tune.rhythm.written:
            width_px, colour = self.width(), self._theme.colours.text
            self._engraver.run(lambda: engrave(tune, width_px, colour), self._show)
        else:
            self._show(b"")

    def resizeEvent(self, event: QResizeEvent) -> None:
        if abs(event.size().width() - event.oldSize().width()) > 20:  # not for a scroll bar coming or going
            self.show_tune(self._tune)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            self.drawing.render(painter, QRectF(0, 0, self.width(), self.minimumHeight()))

    def _show(self, drawing: bytes) -> None:
        self.drawing = QSvgRenderer(QByteArray(drawing)) if drawing else QSvgRenderer()
        size = self.drawing.defaultSize()
        self.setMinimumHeight(round(self.width() * size.height() / size.width()) if drawing else 0)
        self.update()
