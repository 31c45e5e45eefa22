"""The library's folders, and the progress of the work on them."""

from contextlib import suppress
from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtGui import QAction
from PySide6.QtWidgets import (
    QMenu,
    QProgressBar,
    QWidget,
)

from analysis.errors import FileError
from player.files.tags import CODE_PAGES
from player.jobs.library_updater import LibraryUpdater, Status
from player.ui import dialogs
from player.ui.actions import on
from player.ui.browse.folders_dialog import FoldersDialog
from player.ui.browse.page import Context
from player.ui.language import tr
from player.ui.widgets import ElidedLabel, add_item, button, column, configured, row

_START_AFTER_S = 1.5  # the first song has the machine to itself
_REFRESH_MS = 700


class ScanPanel(QWidget):
    analysed = Signal()
    _status_arrived = Signal(object)

    def __init__(self, context: Context) -> None:
        super().__init__()
        self.status = Status()
        self.pause = QAction(context.theme.icon("pause"), tr("Pause Analysis"), self)
        self._context, self._client = context, context.client
        self._reader = context.client.reader()
        self._shown_activity = ""
        self._text = ElidedLabel("faint")
        self._bar = configured(QProgressBar(textVisible=False), accessibleName=tr("Library progress"))
        self._pause_button = button(self.pause)
        self._refresh = QTimer(self, interval=_REFRESH_MS, singleShot=True)
        self._updater = LibraryUpdater(
            lambda: self._client.library,
            self._client.store,
            self._status_arrived.emit,
            self._client.problem.emit,
        )
        self.setLayout(row(column(self._text, self._bar, spacing=4), self._pause_button, margin=4))
        self.hide()
        self._status_arrived.connect(self._take_status, Qt.ConnectionType.QueuedConnection)
        self._client.restored.connect(self._rescan)
        self._refresh.timeout.connect(self._show_status)
        on(self.pause, lambda: self._updater.set_paused(self.status.activity != "paused"))
        self._updater.start(_START_AFTER_S)

    def add_folder(self, folder: Path) -> None:
        self._client.change(lambda library: library.folders.add(folder), self._rescan)

    def show_folders(self) -> None:
        def fetch() -> tuple[list[Path], list[FileError]]:
            return self._client.library.folders.all(), self._client.library.tracks.failures()

        self._reader.replace(fetch, lambda found: self._open_folders_dialog(*found))

    def add_folder_items(self, menu: QMenu, folder: Path) -> None:
        encodings = menu.addMenu(tr("Text Encoding of This Folder's Tags"))
        add_item(menu, tr("Library Folders…"), self.show_folders)

        def fill(in_use: str | None) -> None:
            with suppress(RuntimeError):  # the menu has been closed
                for page, name in ((None, "Detect"), *CODE_PAGES.items()):
                    add_item(
                        encodings, tr(name), partial(self._set_code_page, folder, page), ticked=page == in_use
                    )

        self._reader.replace(lambda: self._client.library.folders.code_page_of(folder / "any file"), fill)

    def stop(self) -> None:
        self._refresh.stop()
        self.blockSignals(True)
        self._updater.close()

    def _set_code_page(self, folder: Path, code_page: str | None) -> None:
        self._client.change(lambda library: library.folders.set_code_page(folder, code_page), self._rescan)

    def _rescan(self, _result: object = None) -> None:
        self._updater.rescan()

    def _take_status(self, status: Status) -> None:
        """Views are refreshed at a steady pace, and a rescan that finds nothing is over before it shows."""
        self.status = status
        if not self._refresh.isActive():
            self._refresh.start()

    def _show_status(self) -> None:
        status, paused = self.status, self.status.activity == "paused"
        texts = {
            "tags": tr("Reading {count:,} files", count=status.done),
            "analysis": tr("Analysing {count:,}", count=status.total - status.done),
            "paused": tr("Paused, {count:,} left", count=status.total),
        }
        self._text.setText(texts.get(status.activity, ""))
        configured(self._bar, maximum=status.total, value=status.done)
        self.pause.setText(tr("Resume Analysis") if paused else tr("Pause Analysis"))
        self.pause.setIcon(self._context.theme.icon("play" if paused else "pause"))
        self._pause_button.setVisible(status.activity != "tags")
        self.setVisible(bool(status.activity))
        self._context.pictures.structures.refresh()
        self.analysed.emit()
        if status.activity != "analysis" or self._shown_activity != "analysis":
            self._client.changed.emit()
        self._shown_activity = status.activity

    def _open_folders_dialog(self, folders: list[Path], failures: list[FileError]) -> None:
        dialog = FoldersDialog(self.window(), folders, failures)
        dialog.removal_requested.connect(
            lambda folder: self._client.change(lambda library: library.folders.remove(folder), self._rescan)
        )
        dialog.scan_requested.connect(self._rescan)
        dialogs.show(dialog)
