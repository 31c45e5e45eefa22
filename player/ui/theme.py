"""The light and dark looks: colours, the style sheet and icons."""

from dataclasses import asdict, dataclass
from functools import cache
from string import Template

from PySide6.QtCore import QByteArray, QObject, QRect, QRectF, QSize, Qt, Signal
from PySide6.QtGui import QColor, QGuiApplication, QIcon, QIconEngine, QPainter, QPalette, QPixmap
from PySide6.QtSvg import QSvgRenderer
from PySide6.QtWidgets import QWidget

import resources
from analysis.structure.types import Role


@dataclass(frozen=True)
class Colours:
    window: str
    panel: str
    raised: str
    line: str
    text: str
    faint: str
    accent: str  # the climax's red
    accent_text: str
    notice: str
    wave: str
    on_section: str
    # One for each role. Only the two that Next Chorus stops at are red.
    intro: str
    verse: str
    pre_chorus: str
    build_up: str
    chorus: str
    drop: str
    post_chorus: str
    bridge: str
    instrumental: str
    break_: str
    interlude: str
    outro: str
    other: str

    def of_role(self, role: Role) -> str:
        """Silence has none, since it is not drawn."""
        return str(getattr(self, {"break": "break_", "excerpt": "other"}.get(role, role.replace("-", "_"))))


LIGHT = Colours(
    window="#ffffff",
    panel="#f4f5f8",
    raised="#e5e7ed",
    line="#d7dae2",
    text="#1b1d24",
    faint="#626979",
    accent="#d92636",
    accent_text="#c21f2e",
    notice="#fdf0d0",
    wave="#a6adbc",
    on_section="#1b1d24",
    intro="#9edbc9",
    verse="#a3c4f0",
    pre_chorus="#ecd38c",
    build_up="#f3c283",
    chorus="#f7a49c",
    drop="#f79ab4",
    post_chorus="#e6b8e2",
    bridge="#c3b5f2",
    instrumental="#b9d99a",
    break_="#b3ccd1",
    interlude="#96d8ee",
    outro="#d9c0ab",
    other="#c2c7d4",
)
DARK = Colours(
    window="#14161b",
    panel="#1c1f26",
    raised="#2b2f39",
    line="#333845",
    text="#eceef3",
    faint="#99a1b2",
    accent="#dc3341",
    accent_text="#ff7079",
    notice="#453a1c",
    wave="#5a6275",
    on_section="#101217",
    intro="#5cb9a2",
    verse="#6f9fe0",
    pre_chorus="#cfb062",
    build_up="#dc9f52",
    chorus="#f0857c",
    drop="#ee7a9c",
    post_chorus="#c78cc2",
    bridge="#9d8ce0",
    instrumental="#8fb86b",
    break_="#7c9ba2",
    interlude="#55b4d4",
    outro="#b89a80",
    other="#8e96a9",
)

_ROLES = {
    QPalette.ColorRole.Window: "window",
    QPalette.ColorRole.Base: "window",
    QPalette.ColorRole.AlternateBase: "panel",
    QPalette.ColorRole.Button: "raised",
    QPalette.ColorRole.Highlight: "line",
    QPalette.ColorRole.HighlightedText: "text",
    QPalette.ColorRole.WindowText: "text",
    QPalette.ColorRole.Text: "text",
    QPalette.ColorRole.ButtonText: "text",
    QPalette.ColorRole.PlaceholderText: "faint",
    QPalette.ColorRole.Link: "accent_text",
    QPalette.ColorRole.Accent: "accent",
}


class Theme(QObject):
    changed = Signal()

    def __init__(self, choice: str) -> None:
        """`choice` is "light", "dark" or "system"."""
        super().__init__()
        self.choose(choice)
        QGuiApplication.styleHints().colorSchemeChanged.connect(self._follow_system)

    def choose(self, choice: str) -> None:
        self.choice = choice
        system_is_dark = QGuiApplication.styleHints().colorScheme() == Qt.ColorScheme.Dark
        self.colours = DARK if choice == "dark" or (choice == "system" and system_is_dark) else LIGHT
        self.changed.emit()

    def dress(self, window: QWidget) -> None:
        palette = QPalette(QColor(self.colours.raised), QColor(self.colours.window))
        for role, name in _ROLES.items():
            palette.setColor(role, QColor(getattr(self.colours, name)))
        QGuiApplication.setPalette(palette)
        sheet = Template((resources.FOLDER / "style.qss").read_text(encoding="utf-8"))
        icons = (resources.FOLDER / "icons").as_posix()
        window.setStyleSheet(sheet.substitute(asdict(self.colours), icons=icons))

    def icon(self, name: str, colour: str = "text") -> QIcon:
        """Sharp at any scale, and follows the theme. `colour` is a field's name or a colour."""
        return QIcon(_ThemedIcon(self, name, colour))

    def _follow_system(self) -> None:
        self.choose(self.choice)


class _ThemedIcon(QIconEngine):
    def __init__(self, theme: Theme, name: str, colour: str) -> None:
        super().__init__()
        self._theme, self._name, self._colour = theme, name, colour

    def clone(self) -> QIconEngine:
        return _ThemedIcon(self._theme, self._name, self._colour)

    def paint(self, painter: QPainter, rect: QRect, mode: QIcon.Mode, state: QIcon.State) -> None:
        colour = "accent_text" if state == QIcon.State.On else self._colour
        colour = "wave" if mode == QIcon.Mode.Disabled else colour
        _renderer(self._name, getattr(self._theme.colours, colour, colour)).render(painter, QRectF(rect))

    def pixmap(self, size: QSize, mode: QIcon.Mode, state: QIcon.State) -> QPixmap:
        pixmap = QPixmap(size)
        pixmap.fill(Qt.GlobalColor.transparent)
        with QPainter(pixmap) as painter:
            self.paint(painter, pixmap.rect(), mode, state)
        return pixmap


@cache
def _renderer(name: str, colour: str) -> QSvgRenderer:
    drawing = (resources.FOLDER / "icons" / f"{name}.svg").read_bytes()
    return QSvgRenderer(QByteArray(drawing.replace(b"currentColor", colour.encode())))
