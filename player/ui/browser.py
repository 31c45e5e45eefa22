"""The upper part of the window: the sidebar, the search box and the page that is open."""

from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeySequence, QResizeEvent, QShortcut
from PySide6.QtWidgets import QFrame, QLineEdit, QStackedWidget, QWidget

from player.files.suffixes import VIDEO_SUFFIXES
from player.playback.transport import Transport
from player.ui import dialogs
from player.ui.actions import Actions, on
from player.ui.browse.badges import Badges
from player.ui.browse.duplicates_page import DuplicatesPage
from player.ui.browse.identify_page import IdentifyPage
from player.ui.browse.library_page import LibraryPage
from player.ui.browse.page import Context, Page
from player.ui.browse.pictures import Pictures
from player.ui.browse.playlist_page import PlaylistPage
from player.ui.browse.queue_page import QueuePage
from player.ui.browse.scan_panel import ScanPanel
from player.ui.browse.sidebar import Sidebar
from player.ui.keyboard import tab_stops
from player.ui.language import tr
from player.ui.library_client import LibraryClient
from player.ui.radio.page import RadioPage
from player.ui.theme import Theme
from player.ui.widgets import STRETCH, ElidedLabel, button, column, configured, row, show_labels

if TYPE_CHECKING:
    from player.ui.singing.page import SingingPage

_LABELS_FIT_EM = 42


class Browser(QWidget):
    def __init__(
        self, transport: Transport, client: LibraryClient, actions: Actions, theme: Theme, welcome: QWidget
    ) -> None:
        super().__init__()
        self.context = context = Context(
            transport, client, theme, Pictures(client, theme), Badges(transport, client)
        )
        self.sidebar = Sidebar(context)
        self.scan_panel = ScanPanel(context)
        self.queue = QueuePage(context)
        self.library = LibraryPage(context)
        self.playlist = PlaylistPage(context)
        self.identify = IdentifyPage(context)
        self.duplicates = DuplicatesPage(context)
        self.radio = RadioPage(context, actions)
        self._named: dict[str, Page] = {
            "queue": self.queue,
            "identify": self.identify,
            "duplicates": self.duplicates,
            "radio": self.radio,
        }
        self.search = QLineEdit(placeholderText=tr("Search"), clearButtonEnabled=True)
        self.singing: SingingPage | None = None
        self._welcome, self._actions = welcome, actions
        self._pages = QStackedWidget()
        self._heading, self._summary = ElidedLabel("heading", whole_em=5), ElidedLabel("faint")
        self._skim = button(actions.skim, "labelled")
        self._lay_out(theme)
        self._connect()
        self._show_place()
        self.sidebar.load_playlists()

    @property
    def page(self) -> Page:
        place = self.sidebar.place
        if isinstance(place, int):
            return self.playlist
        return self.queue if place == "singing" else self._named.get(place, self.library)

    def add_tools(self, *tools: QWidget) -> None:
        for tool in tools:
            self._header.addWidget(tool)

    def take(self, file: Path) -> bool:
        """Give a dropped file to the page that works on one. False if it is simply to be played."""
        if self.singing and self.singing.isVisible():
            self.singing.take(file)
        elif self.page is self.radio:
            self.radio.take(file)
        elif self.page is self.identify or file.suffix.lower() in VIDEO_SUFFIXES:
            self.sidebar.go_to("identify")
            self.identify.identify(file)
        else:
            return False
        return True

    def add_folder(self, folder: Path) -> None:
        self.scan_panel.add_folder(folder)
        self.sidebar.go_to("songs")

    def stop(self) -> None:
        self.scan_panel.stop()
        if self.singing:
            self.singing.stop()
        self.radio.radio.close()
        self.context.pictures.close()
        self.queue.rows.tags.close()
        self.library.rows.blocks.close()

    def resizeEvent(self, event: QResizeEvent) -> None:
        roomy = self.width() >= _LABELS_FIT_EM * self.fontMetrics().height()
        show_labels([self._skim], roomy)
        self._summary.setVisible(roomy)

    def _lay_out(self, theme: Theme) -> None:
        em = self.fontMetrics().height()
        configured(
            self.search, accessibleName=tr("Search the library"), maximumWidth=14 * em, minimumWidth=5 * em
        )
        self.search.addAction(theme.icon("search", "faint"), QLineEdit.ActionPosition.LeadingPosition)
        self.search.setToolTip(self._actions.search.toolTip())
        side = configured(QFrame(), objectName="side", fixedWidth=round(9.6 * em))
        side.setLayout(
            column(
                self.sidebar,
                self.scan_panel,
                button(self._actions.add_folder, "labelled"),
                spacing=2,
                margin=8,
            )
        )
        for page in (self._welcome, self.library, self.playlist, *self._named.values()):
            self._pages.addWidget(page)
        self._pages.setMinimumWidth(20 * em)  # or the widest hidden page would widen the window
        self._header = row(self._heading, 4, self._summary, STRETCH, self.search, self._skim)
        self.body = column(self._header, self._pages)
        self.body.setContentsMargins(14, 10, 12, 0)
        self.setLayout(row(side, self.body, spacing=0))

    def _connect(self) -> None:
        actions, transport = self._actions, self.context.transport
        on(
            actions.add_folder,
            lambda: dialogs.ask_for_folder(self, tr("Add a Folder to the Library"), self.add_folder),
        )
        on(actions.library_folders, self.scan_panel.show_folders)
        on(actions.new_playlist, self.sidebar.new_playlist)
        on(actions.import_playlist, self.sidebar.import_playlist)
        on(actions.search, lambda: self.search.setFocus(Qt.FocusReason.ShortcutFocusReason))
        on(actions.places, self._switch_focus)
        self.sidebar.chosen.connect(self._show_place)
        self.search.textChanged.connect(self._search)
        self.search.returnPressed.connect(self._go_to_results)
        down = QShortcut(QKeySequence("Down"), self.search, self._go_to_results)
        down.setContext(Qt.ShortcutContext.WidgetShortcut)
        self.library.groups.folder_menu_requested.connect(self.scan_panel.show_folder_menu)
        for page in (self.library, self.playlist, *self._named.values()):
            page.summary_changed.connect(partial(self._show_summary, page))
        transport.editor.changed.connect(self._show_page)
        transport.analyser.changed.connect(self.context.pictures.structures.refresh)
        transport.analyser.analysed.connect(self.context.pictures.structures.refresh)
        transport.web_events.ended.connect(self.context.pictures.covers.refresh)
        self.context.client.changed.connect(self.context.pictures.structures.refresh)

    def leave_search(self) -> None:
        self.search.clear()
        self.page.table.setFocus()

    def _switch_focus(self) -> None:
        """From anywhere to the sidebar, and from there to the open page's first control."""
        stops = tab_stops(self._pages.currentWidget() if self.sidebar.hasFocus() else None)
        next(stops, self.sidebar).setFocus(Qt.FocusReason.TabFocusReason)

    def _show_place(self) -> None:
        place = self.sidebar.place
        if isinstance(place, int):
            self.playlist.show_playlist(place)
        elif self.page is self.library:
            self.library.show_view(place, self.search.text())
        if self.page is not self.library:
            self.search.clear()
        self._heading.setText(self.sidebar.currentItem().text())
        self._show_page()

    def _show_page(self) -> None:
        if self.sidebar.place == "singing":
            self._show_singing()
            return
        nothing_queued = self.page is self.queue and not self.context.transport.queue.entries
        self._pages.setCurrentWidget(self._welcome if nothing_queued else self.page)
        self.page.summarise()

    def _show_singing(self) -> None:
        from player.ui.singing.page import SingingPage  # its imports would delay the first sound

        if self.singing is None:
            self.singing = SingingPage(self.context)
            self._pages.addWidget(self.singing)
        self._pages.setCurrentWidget(self.singing)
        self._summary.clear()

    def _show_summary(self, page: Page, text: str) -> None:
        if page is self.page and self.sidebar.place != "singing":
            self._summary.setText(text)

    def _search(self, words: str) -> None:
        if self.page is self.library:
            self.library.search(words)
        elif words:
            self.sidebar.go_to("songs")

    def _go_to_results(self) -> None:
        self.page.table.setFocus()
        self.page.table.select_rows([0] if self.page.table.rows.count() else [])
