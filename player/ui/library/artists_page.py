"""The list of artists, beside the albums of the one that is chosen."""

from dataclasses import replace

from PySide6.QtCore import QRect, QSize
from PySide6.QtGui import QColor, QPainter
from PySide6.QtWidgets import QPushButton, QStyle, QStyledItemDelegate, QStyleOptionViewItem, QWidget

from player.library.groups import Album, Artist
from player.text import readable
from player.ui.browse.page import Context
from player.ui.browse.rows import Index
from player.ui.browse.table import draw_focus_bar
from player.ui.language import songs, tr
from player.ui.library.albums_page import AlbumsPage, albums
from player.ui.library.heading import Heading
from player.ui.library.named_list import NamedList, draw_two_lines
from player.ui.widgets import TAB_ONLY, column, configured, row


def _texts(artist: Artist) -> tuple[str, str]:
    return readable(artist.name) or tr("Unknown artist"), songs(artist.count)


class _Cards(QStyledItemDelegate):
    def __init__(self, artists: NamedList, context: Context) -> None:
        super().__init__(artists)
        self._artists, self._context = artists, context

    def sizeHint(self, option: QStyleOptionViewItem, index: Index) -> QSize:
        return QSize(1, round(2.7 * option.fontMetrics.height()))

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        artist, cell, colours = self._artists.items[index.row()], option.rect, self._context.theme.colours
        if option.state & QStyle.StateFlag.State_Selected:
            painter.fillRect(cell, QColor(colours.raised))
        if option.state & QStyle.StateFlag.State_HasFocus:
            draw_focus_bar(painter, cell, colours)
        side = cell.height() - 8
        self._context.pictures.draw_cover(
            painter, QRect(cell.x() + 6, cell.y() + 4, side, side), artist.sample
        )
        top = cell.center().y() - option.fontMetrics.height()
        draw_two_lines(painter, cell.x() + side + 14, top, cell.width() - side - 18, _texts(artist), colours)


class ArtistsPage(AlbumsPage):
    def __init__(self, context: Context) -> None:
        super().__init__(context, of_one_artist=True)
        self.artists = NamedList(tr("Artists"), _texts, context.theme)
        self.heading = Heading(self)
        self.all_songs = configured(QPushButton(tr("All Songs")), focusPolicy=TAB_ONLY)
        self._artist_lister = context.client.reader()
        self._asked_for: str | None = None
        configured(
            self.artists,
            itemDelegate=_Cards(self.artists, context),
            fixedWidth=12 * self.fontMetrics().height(),
        )
        self.heading.cover.hide()
        self.heading.tools.addWidget(self.all_songs)
        self.setLayout(row(self.artists, right := column(self.heading, self.grid), spacing=12))
        right.setStretch(1, 1)
        self.artists.selectionModel().currentChanged.connect(self._show_artist)
        self.all_songs.clicked.connect(lambda: self.opened.emit(self.base))
        context.pictures.covers.arrived.connect(self.artists.viewport().update)

    @property
    def first_control(self) -> QWidget:
        return self.artists

    def choose(self, key: str) -> None:
        self._asked_for, self.words = key, ""
        self.load()

    def summarise(self) -> None:
        count = len(self.artists.items)
        self.summary_changed.emit(
            tr("1 artist") if count == 1 else tr("{count:,} artists", count=count) if count else ""
        )

    def load(self, *, keep_place: bool = False) -> None:
        query = replace(self.query, artist=None)
        self._artist_lister.replace(
            lambda: self.unless_mistyped(lambda library: library.groups.artists(query)),
            lambda found: self._show_artists(found, keep_place),
        )

    def show_albums(self, found: list[Album], keep_place: bool) -> None:
        by_year = sorted(found, key=lambda album: (not album.name, album.year or 9999))
        super().show_albums(by_year, keep_place)
        self.heading.setVisible(bool(self.artists.current))
        if artist := self.artists.current:
            count, seconds = sum(each.count for each in found), sum(each.seconds for each in found)
            named = sum(bool(each.name) for each in found)
            self.heading.show_facts(_texts(artist)[0], [albums(named)] * bool(named), count, seconds, None)

    def _show_artists(self, found: list[Artist], keep_place: bool) -> None:
        self.artists.show_items(found, keep_place=keep_place)
        asked_for, self._asked_for = self._asked_for, None
        if asked_for is not None and not self.artists.choose(asked_for):
            self.context.client.problem.emit(tr("The library has no songs by that artist."))
        if found and not self.artists.current:
            self.artists.choose(found[0].key)
        self._show_artist(keep_place=keep_place)

    def _show_artist(self, *_: object, keep_place: bool = False) -> None:
        if artist := self.artists.current:
            self.base = replace(self.base, artist=artist.key)
        super().load(keep_place=keep_place)
