"""The upper part of the window: the sidebar, the search box and the page that is open."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeySequence, QResizeEvent, QShortcut
from PySide6.QtWidgets import QFrame, QLineEdit, QStackedWidget, QWidget

from player.files.suffixes import VIDEO_SUFFIXES
from player.library.library import Query
from player.playback.transport import Transport
from player.ui import dialogs
from player.ui.actions import Actions, on
from player.ui.browse.badges import Badges
from player.ui.browse.columns import ColumnChoice
from player.ui.browse.duplicates_page import DuplicatesPage
from player.ui.browse.identify_page import IdentifyPage
from player.ui.browse.page import Context, Page
from player.ui.browse.pictures import Pictures
from player.ui.browse.playlist_page import PlaylistPage
from player.ui.browse.queue_page import QueuePage
from player.ui.browse.scan_panel import ScanPanel
from player.ui.browse.sidebar import Place, Sidebar
from player.ui.browse.song_commands import SongCommands
from player.ui.keyboard import tab_stops
from player.ui.language import tr
from player.ui.library.albums_page import AlbumPage, AlbumsPage
from player.ui.library.artists_page import ArtistsPage
from player.ui.library.folders_page import FoldersPage
from player.ui.library.tracks_page import TracksPage
from player.ui.library_client import LibraryClient
from player.ui.playing.now_playing import NowPlayingPage
from player.ui.radio.page import RadioPage
from player.ui.theme import Theme
from player.ui.widgets import STRETCH, ElidedLabel, button, column, configured, row, show_labels, tooltip

if TYPE_CHECKING:
    from player.ui.singing.page import SingingPage

_LABELS_FIT_EM = 42
_REMEMBERED_PLACES = 100
_PAGES: dict[Place, Callable[[Context], QWidget]] = {
    "playing": NowPlayingPage,
    "artist": ArtistsPage,
    "album": AlbumsPage,
    "folder": FoldersPage,
}


class _Location(NamedTuple):
    place: Place
    album: Query | None  # that is open there
    artist: str | None


class Browser(QWidget):
    def __init__(
        self,
        transport: Transport,
        client: LibraryClient,
        actions: Actions,
        theme: Theme,
        welcome: QWidget,
        columns: ColumnChoice,
    ) -> None:
        super().__init__()
        pictures, badges = Pictures(client, theme), Badges(transport, client)
        self.context = context = Context(
            transport, client, theme, pictures, badges, columns, SongCommands(client, self)
        )
        self.sidebar = Sidebar(context)
        self.scan_panel = ScanPanel(context)
        self.queue = QueuePage(context)
        self.library = TracksPage(context, Query())
        self.playlist = PlaylistPage(context)
        self.identify = IdentifyPage(context)
        self.duplicates = DuplicatesPage(context)
        self.radio = RadioPage(context, actions)
        self.search = QLineEdit(placeholderText=tr("Search"), clearButtonEnabled=True)
        self.singing: SingingPage | None = None
        self._welcome, self._actions = welcome, actions
        self._pages = QStackedWidget()
        self._made: dict[object, QWidget] = {}  # by place; the other pages are made when they are first shown
        self._albums: dict[Place, Query] = {}  # the album that is open in a place
        self._history: list[_Location] = []  # the last is what is shown
        self._heading, self._summary = ElidedLabel("heading", whole_em=5), ElidedLabel("faint")
        self._skim, self._save_search = button(actions.skim, "labelled"), button(actions.save_search)
        self._lay_out(theme)
        self._connect()
        self._show_place()
        self.sidebar.load_playlists()

    @property
    def shown(self) -> QWidget:
        return self._page_at(self.sidebar.place)

    @property
    def page(self) -> Page:
        """The page of tracks that is shown, or else the queue's."""
        return shown if isinstance(shown := self.shown, Page) else self.queue

    def go_back(self) -> None:
        if self._history[1:]:
            earlier = self._history[:-1]
            self._go_to(earlier[-1])
            self._history = earlier
            self._actions.go_back.setEnabled(bool(earlier[1:]))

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
        for page in self.findChildren(TracksPage):
            page.rows.blocks.close()

    def resizeEvent(self, event: QResizeEvent) -> None:
        roomy = self.width() >= _LABELS_FIT_EM * self.fontMetrics().height()
        show_labels([self._skim], roomy)
        self._summary.setVisible(roomy)

    def _lay_out(self, theme: Theme) -> None:
        em = self.fontMetrics().height()
        configured(
            self.search, accessibleName=tr("Search the library"), maximumWidth=18 * em, minimumWidth=5 * em
        )
        self.search.addAction(theme.icon("search", "faint"), QLineEdit.ActionPosition.LeadingPosition)
        self.search.setToolTip(
            tooltip(
                self._actions.search.toolTip(),
                "artist:  album:  title:  genre:  format:",
                "year:1990..1999  bpm:120..130  plays:>3",
            )
        )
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
        pages = {"queue": self.queue, "songs": self.library, "identify": self.identify, "radio": self.radio}
        others = {"duplicates": self.duplicates, "playlist": self.playlist, "welcome": self._welcome}
        for place, page in (pages | others).items():
            self._add_page((place, None), page)
        self._save_search.hide()
        self._pages.setMinimumWidth(20 * em)  # or the widest hidden page would widen the window
        self._header = row(
            button(self._actions.go_back),
            self._heading,
            4,
            self._summary,
            STRETCH,
            self._save_search,
            self.search,
            self._skim,
        )
        self._header.setStretchFactor(self.search, 2)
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
        self.sidebar.chosen.connect(lambda: self._show_place())
        self.search.textChanged.connect(self._search)
        self.search.returnPressed.connect(self._go_to_results)
        down = QShortcut(QKeySequence("Down"), self.search, self._go_to_results)
        down.setContext(Qt.ShortcutContext.WidgetShortcut)
        on(actions.go_back, self.go_back)
        on(actions.save_search, lambda: self.sidebar.save_search(self.search.text()))
        self.context.add_folder_items = self.scan_panel.add_folder_items
        self.sidebar.rows_dropped.connect(self._take_rows)
        self.sidebar.chosen_again.connect(lambda: self._go_to(_Location(self.sidebar.place, None, None)))
        requests = self.context.song_commands
        requests.album_requested.connect(
            lambda key: self._go_to(_Location("album", Query(album=key, sort="album"), None))
        )
        requests.artist_requested.connect(lambda key: self._go_to(_Location("artist", None, key)))
        transport.editor.changed.connect(self._show_page)
        transport.analyser.changed.connect(self.context.pictures.structures.refresh)
        transport.analyser.analysed.connect(self.context.pictures.structures.refresh)
        transport.web_events.ended.connect(self.context.pictures.covers.refresh)
        self.context.client.changed.connect(self.context.pictures.structures.refresh)

    def leave_search(self) -> None:
        self.search.clear()
        self.page.first_control.setFocus()

    def _add_page(self, key: object, page: QWidget) -> QWidget:
        self._made[key] = page
        self._pages.addWidget(page)
        if isinstance(page, Page):
            page.summary_changed.connect(partial(self._show_summary, page))
        if isinstance(page, TracksPage):
            self.scan_panel.analysed.connect(page.rows.blocks.refresh)
        if isinstance(page, AlbumsPage):
            page.opened.connect(lambda album: self._go_to(_Location(self.sidebar.place, album, None)))
        return page

    def _page_at(self, place: Place) -> QWidget:
        saved = next((each.search for each in self.context.playlists if each.id == place), None)
        if isinstance(place, int) and saved is None:
            return self.playlist
        key = (place, "album" if place in self._albums else saved)
        return self._made.get(key) or self._add_page(key, self._new_page(place, saved))

    def _new_page(self, place: Place, saved_search: str | None) -> QWidget:
        context = self.context
        if place in self._albums:
            return AlbumPage(context)
        if place == "singing":
            from player.ui.singing.page import SingingPage  # its imports would delay the first sound

            self.singing = SingingPage(context)
            return self.singing
        if make := _PAGES.get(place):
            return make(context)
        favourites = place == "favourites"
        return TracksPage(
            context, Query(search=saved_search or "", favourites=favourites, outsiders=favourites)
        )

    def _go_to(self, location: _Location) -> None:
        self._albums.pop(location.place, None)
        self._note_artist()
        page = self._page_at(location.place)
        if isinstance(page, ArtistsPage) and location.artist not in (None, page.base.artist):
            page.choose(location.artist or "")
        if location.album:
            self._albums[location.place] = location.album
        had_focus = self._pages.isAncestorOf(self.window().focusWidget() or self)
        if self.sidebar.place == location.place:
            self._show_place(location.artist)
        else:
            self.sidebar.go_to(location.place)
        if had_focus:
            self.page.first_control.setFocus()

    def _note_artist(self) -> None:
        """Choosing from the list is no step of its own, but Back returns to the one that was chosen last."""
        if self._history and isinstance(left := self._pages.currentWidget(), ArtistsPage):
            self._history[-1] = self._history[-1]._replace(artist=left.base.artist)

    def _switch_focus(self) -> None:
        """From anywhere to the sidebar, and from there to the open page's first control."""
        stops = tab_stops(self._pages.currentWidget() if self.sidebar.hasFocus() else None)
        next(stops, self.sidebar).setFocus(Qt.FocusReason.TabFocusReason)

    def _show_place(self, artist: str | None = None) -> None:
        place, page = self.sidebar.place, self.shown
        self._note_artist()
        if [location := _Location(place, self._albums.get(place), artist)] != self._history[-1:]:
            self._history = [*self._history[-_REMEMBERED_PLACES:], location]
        self._actions.go_back.setEnabled(bool(self._history[1:]))
        if isinstance(page, AlbumPage):
            page.show_album(self._albums[place])
        elif isinstance(page, TracksPage):
            page.load(keep_place=True)
        elif isinstance(place, int):
            self.playlist.show_playlist(place)
        words = page.words if isinstance(page, TracksPage) else ""
        if words != self.search.text():
            self.search.setText(words)
        self._heading.setText(self.sidebar.currentItem().text())
        self._show_page()

    def _show_page(self) -> None:
        page = self.shown
        nothing_queued = page is self.queue and not self.context.transport.queue.entries
        self._pages.setCurrentWidget(self._welcome if nothing_queued else page)
        self._summary.clear()
        if isinstance(page, Page):
            page.summarise()

    def _show_summary(self, page: Page, text: str) -> None:
        if page is self.shown:
            self._summary.setText(text)

    def _search(self, words: str) -> None:
        self._save_search.setVisible(bool(words.strip()))
        if isinstance(page := self.shown, TracksPage):
            if words != page.words:
                page.search(words)
        elif words:
            self.library.search(words)
            self.sidebar.go_to("songs")

    def _go_to_results(self) -> None:
        self.page.first_control.setFocus()
        self.page.table.select_rows([0] if self.page.table.rows.count() else [])

    def _take_rows(self, place: Place) -> None:
        page, rows = self.page, self.page.table.selected_rows()
        if isinstance(place, int):
            page.append_to(place, rows)
        elif place == "queue":
            page.with_paths(rows, self.context.transport.editor.enqueue)
        else:
            page.toggle_favourite(rows, only_on=True)
