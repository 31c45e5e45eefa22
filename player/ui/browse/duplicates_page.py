"""The library's duplicates, for the listener to look at. Nothing here deletes."""

from dataclasses import replace

from PySide6.QtCore import Signal
from PySide6.QtGui import QHideEvent, QShowEvent

from analysis.parts import file_of
from player.jobs.duplicates import Copy, find_duplicates
from player.jobs.identify import NothingScanned
from player.ui.browse.listed import ListedPage
from player.ui.browse.page import Context
from player.ui.browse.rows import Row
from player.ui.language import tr
from player.ui.widgets import column


class DuplicatesPage(ListedPage):
    _progressed = Signal(float)

    def __init__(self, context: Context) -> None:
        super().__init__(context, tr("Duplicates"))
        self._finder = context.client.reader()
        self.show_details(album=tr("File"), structure=tr("Quality"))
        self.setLayout(column(self.table))
        self._progressed.connect(self._show_progress)

    def showEvent(self, event: QShowEvent) -> None:
        if not self.rows.count():
            self.table.when_empty = tr("Comparing the songs…")
        self._finder.replace(self._find, self._show)

    def hideEvent(self, event: QHideEvent) -> None:
        self._finder.cancel()

    def _find(self) -> list[list[Copy]] | None:
        client = self.context.client
        try:
            return find_duplicates(client.library, client.store, self._report)
        except NothingScanned:
            return None

    def _report(self, fraction: float) -> None:
        self._finder.stop_if_cancelled()
        self._progressed.emit(fraction)

    def _show_progress(self, fraction: float) -> None:
        self.table.when_empty = f"{tr('Comparing the songs…')} {fraction:.0%}"
        self.table.viewport().update()

    def _show(self, groups: list[list[Copy]] | None) -> None:
        none_found = tr("No recording is in the library twice.")
        self.table.when_empty = (
            tr("Add a folder first, and let it be analysed.") if groups is None else none_found
        )
        self.rows.show([_row(copy, is_best=copy is group[0]) for group in groups or () for copy in group])
        self.table.viewport().update()


def _row(copy: Copy, *, is_best: bool) -> Row:
    path, tags = file_of(copy.track.path), copy.track.tags
    shown = replace(
        tags,
        title=tags.title if is_best else f"    └ {tags.title}",
        album=tr("{name}, in {folder}", name=path.name, folder=path.parent),
    )
    return Row(copy.track.path, shown, detail=copy.quality.text)
