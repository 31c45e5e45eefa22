"""The play queue."""

from collections.abc import Callable, Sequence
from pathlib import Path

from PySide6.QtWidgets import QMenu

from player.library.library import Track
from player.playback.queue.play_queue import Entry
from player.ui.browse.columns import Column
from player.ui.browse.lazy import Lazy
from player.ui.browse.page import Context, Page, WithPaths
from player.ui.browse.rows import Row, Rows
from player.ui.language import tr
from player.ui.widgets import add_item, column


class QueueRows(Rows):
    def __init__(self, context: Context) -> None:
        super().__init__(context.theme)
        self._transport, self._queue = context.transport, context.transport.queue
        self._count = len(self._queue.entries)
        self.tags: Lazy[Path, Track] = Lazy(context.client.track_of, 2000)
        self.tags.arrived.connect(self.repaint)
        context.transport.editor.changed.connect(self._reset)
        context.transport.track_opened.connect(self.repaint)
        context.transport.web_events.ended.connect(self.tags.refresh)

    def count(self) -> int:
        return self._count

    def row(self, number: int) -> Row | None:
        if number >= len(self._queue.entries):
            return None
        entry = self._queue.entries[number]
        song = self._transport.web.at(entry.path)  # its tags are known better once it has arrived
        track = self.tags.get(entry.path)
        tags = (None if song else entry.tags) or (track.tags if track else entry.shown_tags)
        return Row(
            entry.path,
            tags,
            entry.error,
            entry is self._transport.current,
            address=song.address if song else "",
            track=track,
        )

    def _reset(self) -> None:
        self.beginResetModel()
        self._count = len(self._queue.entries)
        self.endResetModel()


class QueuePage(Page):
    def __init__(self, context: Context) -> None:
        self.rows = QueueRows(context)
        super().__init__(context, self.rows, tr("Play queue"), reorderable=True)
        self._transport = context.transport
        self.table.columns.never_shown = (Column.PLAYS, Column.FAVOURITE)
        self.setLayout(column(self.table))
        self._transport.track_changed.connect(self._follow)

    def with_paths(self, rows: Sequence[int], then: WithPaths) -> None:
        then([self._transport.queue.entries[row].path for row in rows])

    def with_entries(self, rows: Sequence[int], then: Callable[[list[Entry]], object]) -> None:
        then([self._transport.queue.entries[row] for row in rows])

    def rows_to_skim(self) -> tuple[range, int]:
        """Of a web page's songs, just those, since the queue may hold much else."""
        queue, web = self._transport.queue, self._transport.web
        start = next(iter(self.table.selected_rows()), queue.current_index or 0)
        sources = [(song := web.at(entry.path)) and song.source for entry in queue.entries]
        if not (sources and sources[start]):
            return range(len(sources)), start
        others = [row for row, source in enumerate(sources) if source != sources[start]]
        first = max((row + 1 for row in others if row < start), default=0)
        return range(first, min((row for row in others if row > start), default=len(sources))), start

    def play(self, row: int) -> None:
        self._transport.play_queued(self._transport.queue.entries[row])

    def move_rows(self, rows: list[int], before: int) -> None:
        entries, moving = self._transport.queue.entries, set(rows)
        anchor = next((entries[row] for row in range(before, len(entries)) if row not in moving), None)
        self._transport.editor.move([entries[row] for row in rows], anchor)

    def remove_rows(self, rows: list[int]) -> None:
        self._transport.editor.remove([self._transport.queue.entries[row] for row in rows])
        self.table.select_rows([min(rows[0], self.rows.count() - 1)] if self.rows.count() else [])

    def make_menu(self, rows: list[int]) -> QMenu:
        menu = super().make_menu(rows)
        everything = range(self.rows.count())
        menu.addSeparator()
        add_item(
            menu,
            tr("Save the Queue as a Playlist…"),
            lambda: self.with_paths(everything, self.save_as_playlist),
        )
        add_item(menu, tr("Clear the Queue"), self._transport.editor.clear)
        return menu

    def _follow(self) -> None:
        index = self._transport.queue.current_index
        if index is not None and not self._transport.audition and not self.table.underMouse():
            self.bring_into_view(index)
