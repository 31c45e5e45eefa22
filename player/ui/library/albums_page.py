"""The grid of albums, and the page of one."""

from dataclasses import replace
from itertools import pairwise
from pathlib import Path

from PySide6.QtCore import QPoint, Signal
from PySide6.QtWidgets import QWidget

from analysis.parts import file_of
from player.library.groups import Album
from player.library.library import Library, Query
from player.ui.browse.columns import Column
from player.ui.browse.page import Context, WithPaths
from player.ui.language import tr
from player.ui.library.album_grid import AlbumGrid, album_artist, album_name
from player.ui.library.heading import Heading
from player.ui.library.tracks_page import TracksPage, why_empty
from player.ui.widgets import add_item, column, popup_menu


class AlbumsPage(TracksPage):
    """Its table is never shown. It holds the albums' songs, so that they can be played or skimmed."""

    opened = Signal(object)  # the Query for an album's page

    def __init__(self, context: Context, *, of_one_artist: bool = False) -> None:
        super().__init__(context, Query(sort="album"), lay_out=False)
        self.grid = AlbumGrid(context, of_one_artist=of_one_artist)
        self._lister = context.client.reader()
        self.table.setParent(self)
        self.table.hide()
        self.grid.opened.connect(lambda album: self.opened.emit(self._query_for(album)))
        self.grid.customContextMenuRequested.connect(self._show_album_menu)
        if not of_one_artist:
            self.setLayout(column(self.grid))

    @property
    def first_control(self) -> QWidget:
        return self.grid

    def summarise(self) -> None:
        self.summary_changed.emit(albums(len(self.grid.items)) if self.grid.items else "")

    def load(self, *, keep_place: bool = False) -> None:
        query = self.query
        self._lister.replace(lambda: self._albums(query), lambda found: self.show_albums(found, keep_place))

    def show_albums(self, found: list[Album], keep_place: bool) -> None:
        self.grid.when_empty = why_empty(self.query)
        self.grid.show_items(found, keep_place=keep_place)
        self.summarise()
        super().load(keep_place=keep_place)  # afterwards, so that the covers do not wait for it

    def _albums(self, query: Query) -> list[Album]:
        groups = self.context.client.library.groups
        return self.unless_mistyped(
            lambda _: (groups.whole_albums if query.artist is None else groups.albums)(query)
        )

    def _query_for(self, album: Album) -> Query:
        """An album is opened whole. The songs that have none are only those that are shown."""
        return Query(album=album.key, artist=None if album.name else self.query.artist, sort="album")

    def _show_album_menu(self, point: QPoint) -> None:
        if not (album := self.grid.current):
            return
        menu, context, query = popup_menu(self), self.context, self._query_for(album)

        def with_paths(then: WithPaths) -> None:
            def fetch() -> list[Path]:
                tracks = context.client.library.tracks
                return [track.path for track in tracks.get(tracks.find(query))]

            self._fetcher.run(fetch, then)

        editor = context.transport.editor
        add_item(menu, tr("Play"), lambda: with_paths(editor.play_paths))
        add_item(menu, tr("Play Next"), lambda: with_paths(lambda paths: editor.enqueue(paths, next_up=True)))
        add_item(menu, tr("Add to Queue"), lambda: with_paths(editor.enqueue))
        add_item(menu, tr("New Playlist…"), lambda: with_paths(self.save_as_playlist))
        menu.addSeparator()
        context.add_folder_items(menu, file_of(album.sample).parent)
        menu.popup(self.grid.viewport().mapToGlobal(point))


class AlbumPage(TracksPage):
    def __init__(self, context: Context) -> None:
        super().__init__(context, Query(album=b""), lay_out=False)
        self.heading = Heading(self)
        self._describer = context.client.reader()
        self.table.columns.always_shown = (Column.TRACK,)
        self.setLayout(layout := column(self.heading, self.table, spacing=6))
        layout.setStretch(1, 1)

    def show_album(self, query: Query) -> None:
        """Or, with no album in the query, all of an artist's songs."""
        if (query.album, query.artist) != (self.query.album, self.query.artist):
            self.base, self.words = query, ""
            self.rows.show([])
            self.heading.show_facts("", [], 0, 0.0, None)
        self.table.columns.never_shown = () if query.album is None else (Column.COVER, Column.ALBUM)
        self.load(keep_place=True)

    def load(self, *, keep_place: bool = False) -> None:
        query = self.query

        def describe(library: Library) -> tuple[list[Album], dict[int, str]]:
            tracks = (
                library.tracks.get(self.unless_mistyped(lambda library: library.tracks.find(query)))
                if query.album and query.sort == "album"
                else []
            )
            discs = [track.tags.disc for track in tracks]
            firsts = [row for row, (before, disc) in enumerate(pairwise([-1, *discs])) if disc != before]
            is_box = len(firsts) > 1 and tracks[0].album_key
            names = {row: tr("Disc {number}", number=discs[row] or 1) for row in firsts} if is_box else {}
            return library.groups.albums(replace(query, search="")), names

        super().load(keep_place=keep_place)
        self._describer.replace(
            lambda: describe(self.context.client.library), lambda found: self._describe(*found)
        )

    def summarise(self) -> None:
        self.summary_changed.emit("")

    def _describe(self, found: list[Album], discs: dict[int, str]) -> None:
        self.table.show_groups(discs)
        self.table.columns.fit()
        count, seconds = sum(each.count for each in found), sum(each.seconds for each in found)
        if not found:
            self.heading.show_facts("", [], 0, 0.0, None)
        elif self.query.album is None:
            self.heading.show_facts(tr("All Songs"), [albums(len(found))], count, seconds, found[0].sample)
        else:
            facts = [album_artist(found[0]), str(found[0].year or "")]
            self.heading.show_facts(album_name(found[0]), facts, count, seconds, found[0].sample)


def albums(count: int) -> str:
    return tr("1 album") if count == 1 else tr("{count:,} albums", count=count)
