"""One saved playlist."""

from player.ui.browse.listed import ListedPage
from player.ui.browse.page import Context
from player.ui.browse.rows import Row
from player.ui.language import tr
from player.ui.widgets import column


class PlaylistPage(ListedPage):
    def __init__(self, context: Context) -> None:
        super().__init__(context, tr("Playlist"), reorderable=True)
        self._client = context.client
        self._reader = context.client.reader()
        self._playlist = 0
        self._scrolled: dict[int, int] = {}  # where each was left
        self.table.when_empty = tr("This playlist is empty. Drag songs onto its name.")
        self.setLayout(column(self.table))
        context.client.changed.connect(lambda: self._load() if self.isVisible() else None)

    def show_playlist(self, playlist: int) -> None:
        if playlist != self._playlist:
            self._scrolled[self._playlist], self._playlist = self.table.verticalScrollBar().value(), playlist
            self.rows.show([])
        self._load()

    def move_rows(self, rows: list[int], before: int) -> None:
        playlist, tracks, moving = self._playlist, self.rows.listed, set(rows)
        # Shown at once, so that a second key press already works on the new order.
        order = sorted(range(len(tracks)), key=lambda row: before - 0.5 if row in moving else row)
        self._edit([tracks[row] for row in order])
        self._client.change(lambda library: library.playlists.move(playlist, rows, before))

    def remove_rows(self, rows: list[int]) -> None:
        playlist, going = self._playlist, set(rows)
        self._edit([track for row, track in enumerate(self.rows.listed) if row not in going])
        self.table.select_rows([min(rows[0], self.rows.count() - 1)] if self.rows.count() else [])
        self._client.change(lambda library: library.playlists.remove(playlist, rows))

    def _edit(self, tracks: list[Row]) -> None:
        self._reader.cancel()
        self.rows.show(tracks)

    def _load(self) -> None:
        playlist = self._playlist
        self._reader.replace(
            lambda: [Row.of(track, None) for track in self._client.library.playlists.entries(playlist)],
            self._show,
        )

    def _show(self, rows: list[Row]) -> None:
        scrolled = self._scrolled.pop(self._playlist, self.table.verticalScrollBar().value())
        self.rows.show(rows)
        self.table.updateGeometries()
        self.table.verticalScrollBar().setValue(scrolled)
