"""Small building blocks that give the whole window one manner."""

import html
from collections.abc import Callable, Iterable
from typing import TypeVar

from PySide6.QtCore import QObject, QSize, Qt
from PySide6.QtGui import QAction, QPainter, QPaintEvent
from PySide6.QtWidgets import (
    QBoxLayout,
    QHBoxLayout,
    QLabel,
    QLayout,
    QMenu,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from player.text import readable

Box = TypeVar("Box", bound=QBoxLayout)
Made = TypeVar("Made", bound=QObject)
TAB_ONLY = Qt.FocusPolicy.TabFocus  # a click leaves the focus, and so the keys, where they were
STRETCH = None  # in a row or column: the spare space goes here


def configured(made: Made, **properties: object) -> Made:
    """Set Qt properties by name. Constructors take them too, but their stubs omit the inherited ones."""
    for name, value in properties.items():
        getattr(made, f"set{name[0].upper()}{name[1:]}")(value)
    return made


def label(text: str = "", role: str = "", *, wrap: bool = False) -> QLabel:
    """Always plain text, so that markup in a tag or a file name stays text."""
    made = QLabel(text, textFormat=Qt.TextFormat.PlainText, wordWrap=wrap)
    made.setProperty("role", role)
    return made


def tooltip(*lines: str) -> str:
    """Qt guesses whether a tooltip is markup, so the user's text is escaped and declared as such."""
    return f"<p style='white-space:pre'>{'<br>'.join(html.escape(readable(line)) for line in lines)}</p>"


class ElidedLabel(QLabel):
    """One line of plain text that ends in an ellipsis rather than widening the window."""

    def __init__(self, role: str = "", *, whole_em: float = 0) -> None:
        """A text no wider than `whole_em` line heights is never cut."""
        super().__init__(textFormat=Qt.TextFormat.PlainText)
        self._whole_em = whole_em
        self.setProperty("role", role)

    def setText(self, text: str) -> None:
        super().setText(readable(text))
        self.setToolTip(tooltip(text) if text else "")

    def minimumSizeHint(self) -> QSize:
        whole = super().minimumSizeHint()
        return QSize(min(whole.width(), round(self._whole_em * self.fontMetrics().height())), whole.height())

    def paintEvent(self, event: QPaintEvent) -> None:
        shown = self.text()
        if self.sizeHint().width() > self.width():
            shown = self.fontMetrics().elidedText(shown, Qt.TextElideMode.ElideRight, self.width())
        with QPainter(self) as painter:
            painter.drawText(self.rect(), self.alignment(), shown)


def button(action: QAction, role: str = "") -> QToolButton:
    made = configured(QToolButton(), focusPolicy=TAB_ONLY, iconSize=QSize(20, 20))
    made.setDefaultAction(action)
    made.setProperty("role", role)
    made.setAccessibleName(action.iconText())
    action.changed.connect(lambda: made.setAccessibleName(action.iconText()))
    if role in ("labelled", "primary"):
        made.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
    return made


def show_labels(buttons: Iterable[QToolButton], shown: bool) -> None:
    style = Qt.ToolButtonStyle
    for each in buttons:
        each.setToolButtonStyle(style.ToolButtonTextBesideIcon if shown else style.ToolButtonIconOnly)


def popup_menu(parent: QWidget) -> QMenu:
    """A menu for one showing."""
    menu = QMenu(parent)
    menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    return menu


def add_item(menu: QMenu, text: str, respond: Callable[[], object], *, ticked: bool = False) -> None:
    item = configured(menu.addAction(text), checkable=ticked, checked=ticked)
    item.triggered.connect(lambda _checked=False: respond())


def menu_text(text: str) -> str:
    """The user's text, with no ampersand taken for a shortcut."""
    return readable(text).replace("&", "&&")


def row(*parts: QWidget | QLayout | int | None, spacing: int = 6, margin: int = 0) -> QHBoxLayout:
    """A number among the parts is a gap in pixels."""
    return _fill(QHBoxLayout(), parts, spacing, margin)


def column(*parts: QWidget | QLayout | int | None, spacing: int = 6, margin: int = 0) -> QVBoxLayout:
    return _fill(QVBoxLayout(), parts, spacing, margin)


def _fill(box: Box, parts: tuple[QWidget | QLayout | int | None, ...], spacing: int, margin: int) -> Box:
    box.setSpacing(spacing)
    box.setContentsMargins(margin, margin, margin, margin)
    for part in parts:
        if part is STRETCH:
            box.addStretch(1)
        elif isinstance(part, int):
            box.addSpacing(part)
        elif isinstance(part, QWidget):
            box.addWidget(part)
        else:
            box.addLayout(part)
    return box
