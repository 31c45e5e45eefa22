"""A page whose rows are a plain list."""

from collections.abc import Sequence
from dataclasses import replace

from player.ui.browse.columns import Column
from player.ui.browse.page import Context, Page, WithPaths
from player.ui.browse.rows import Row, Rows


class ListedRows(Rows):
    def __init__(self, context: Context) -> None:
        super().__init__(context.theme)
        self._context = context
        self.listed: list[Row] = []

    def count(self) -> int:
        return len(self.listed)

    def row(self, number: int) -> Row | None:
        row = self.listed[number]
        return replace(row, is_current=row.path == self._context.playing)

    def show(self, rows: list[Row]) -> None:
        if len(rows) == len(self.listed):  # keeps the selection
            self.listed = rows
            self.repaint()
            return
        self.beginResetModel()
        self.listed = rows
        self.endResetModel()


class ListedPage(Page):
    def __init__(self, context: Context, name: str, *, reorderable: bool = False) -> None:
        self.rows = ListedRows(context)
        super().__init__(context, self.rows, name, reorderable=reorderable)

    def with_paths(self, rows: Sequence[int], then: WithPaths) -> None:
        then([self.rows.listed[row].path for row in rows])

    def show_details(self, **headings: str) -> None:
        """Rename columns, for a page whose rows have a `detail` in place of the strip."""
        self.rows.headings |= {Column[column.upper()]: heading for column, heading in headings.items()}
        self.table.columns.always_shown = tuple(Column[column.upper()] for column in headings)
        self.table.columns.never_shown = (
            Column.PLAYS,
            Column.FAVOURITE,
            Column.TEMPO,
            Column.CHORUS,
            Column.ADDED,
        )
