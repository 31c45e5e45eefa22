"""A large cover beside the song's words, which follow the music."""

from bisect import bisect_right
from functools import partial

from PySide6.QtCore import QSize, Qt, QTimer
from PySide6.QtGui import QColor, QFont, QHideEvent, QKeyEvent, QResizeEvent, QShowEvent
from PySide6.QtWidgets import QListWidget, QListWidgetItem, QWidget

from analysis.structure.types import Section, Structure
from player.files.lyrics import Line, read_lyrics
from player.playback.navigation import section_at
from player.text import readable
from player.ui.browse.page import Context
from player.ui.cover import Cover
from player.ui.language import tr
from player.ui.map.names import section_name
from player.ui.widgets import STRETCH, column, configured, label, row

_FOLLOW_MS = 100
_LONGEST_PICKUP_S = 2.0  # a line that begins this little before a section is its first
_LARGEST_COVER_PX = 640
_START = Qt.ItemDataRole.UserRole


class _Words(QListWidget):
    def keyboardSearch(self, search: str) -> None:
        """Letters are the player's keys."""

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and self.currentItem():
            self.itemClicked.emit(self.currentItem())
        else:
            super().keyPressEvent(event)


class NowPlayingPage(QWidget):
    def __init__(self, context: Context) -> None:
        super().__init__()
        self._transport, self._theme = transport, theme = context.transport, context.theme
        self.cover = Cover(theme, _LARGEST_COVER_PX, transport.web.cover_of)
        self.words = configured(_Words(), objectName="words", accessibleName=tr("Lyrics"), wordWrap=True)
        self.no_words = label(role="faint", wrap=True)
        self._lines: list[Line] = []
        self._timed: list[QListWidgetItem] = []
        self._sung: QListWidgetItem | None = None
        self._reader, self._timer = context.client.reader(), QTimer(self, interval=_FOLLOW_MS)
        self.no_words.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.words.setVerticalScrollMode(QListWidget.ScrollMode.ScrollPerPixel)
        self.words.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.words.setSelectionMode(QListWidget.SelectionMode.NoSelection)
        self.cover.setFixedSize(1, 1)
        self.setLayout(
            layout := row(
                column(STRETCH, self.cover, STRETCH), self.words, self.no_words, spacing=28, margin=10
            )
        )
        layout.setSizeConstraint(layout.SizeConstraint.SetNoConstraint)
        layout.setStretch(1, 1)
        layout.setStretch(2, 1)
        self._timer.timeout.connect(self._follow)
        self.words.itemClicked.connect(self._go_to)
        for signal in (transport.track_changed, transport.track_opened, transport.tags_changed):
            signal.connect(self._load)
        transport.analyser.changed.connect(self._show_lines)
        theme.changed.connect(self._show_lines)

    def minimumSizeHint(self) -> QSize:
        return QSize(0, 0)  # the cover follows the window's size, and must not hold it

    def showEvent(self, event: QShowEvent) -> None:
        self._load()
        self._timer.start()

    def hideEvent(self, event: QHideEvent) -> None:
        self._timer.stop()

    def resizeEvent(self, event: QResizeEvent) -> None:
        side = max(1, min(self.height() - 24, self.width() * 9 // 20, _LARGEST_COVER_PX))
        self.cover.setFixedSize(side, side)

    def _load(self) -> None:
        if not self.isVisible():
            return
        entry = None if self._transport.opening else self._transport.current
        self._reader.cancel()
        self.cover.show_cover_of(entry.path if entry else None)
        self._take([], "" if self._transport.current else tr("Nothing is playing"))
        if entry:
            why_none = tr("No lyrics. They are read from the song's tags, or from an .lrc file beside it.")
            self._reader.run(partial(read_lyrics, entry.path), lambda lines: self._take(lines, why_none))

    def _take(self, lines: list[Line], why_none: str) -> None:
        self._lines = lines
        configured(self.no_words, text=why_none, visible=not lines)
        self.words.setVisible(bool(lines))
        self._show_lines()

    def _show_lines(self) -> None:
        analysis, colours = self._transport.analyser.analysis, self._theme.colours
        self._timed, self._sung, before = [], None, None
        self.words.clear()
        large, bold = QFont(self.font()), QFont(self.font())
        bold.setBold(True)
        large.setPointSizeF(1.25 * large.pointSizeF())
        ends = [line.start for line in self._lines[1:]] + [None]
        for line, end in zip(self._lines, ends, strict=False):
            if line.start is not None and not line.text:
                continue
            section = (
                _section_of(line.start, end, analysis.structure)
                if analysis and line.start is not None
                else None
            )
            if section and section is not before:
                heading = self._add(
                    f"\n{section_name(section)}" if before else section_name(section), section.start
                )
                heading.setForeground(
                    QColor(colours.accent_text if section.label == "chorus" else colours.faint)
                )
                heading.setFont(bold)
                before = section
            item = self._add(readable(line.text), line.start)
            item.setFont(large)
            item.setForeground(QColor(colours.text if line.start is None else colours.faint))
            self._timed += [item] * (line.start is not None)
        self._follow()

    def _add(self, text: str, start: float | None) -> QListWidgetItem:
        item = QListWidgetItem(text, self.words)
        item.setData(_START, start)
        return item

    def _follow(self) -> None:
        count = bisect_right(
            self._timed, self._transport.position_s + 0.01, key=lambda item: item.data(_START)
        )
        sung, colours = self._timed[count - 1] if count else None, self._theme.colours
        if sung is self._sung:
            return
        for item, colour, fill in (
            (self._sung, colours.faint, "transparent"),
            (sung, colours.text, colours.raised),
        ):
            if item:
                item.setForeground(QColor(colour))
                item.setBackground(QColor(fill))
        self._sung = sung
        if sung:
            is_reading = self.words.underMouse()  # a line must not move away from a click
            self.words.scrollToItem(
                sung,
                QListWidget.ScrollHint.EnsureVisible
                if is_reading
                else QListWidget.ScrollHint.PositionAtCenter,
            )

    def _go_to(self, item: QListWidgetItem) -> None:
        if (start := item.data(_START)) is not None:
            self._transport.play_from(start)
            self._follow()


def _section_of(start: float, end: float | None, structure: Structure) -> Section | None:
    return section_at(
        structure, start + min(_LONGEST_PICKUP_S, (end - start) / 2 if end else _LONGEST_PICKUP_S)
    )
