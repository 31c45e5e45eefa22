"""Lists the library's folders, and the files in them that could not be read."""

from pathlib import Path

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QListWidget, QPlainTextEdit, QWidget

from analysis.errors import FileError
from player.text import readable
from player.ui import dialogs
from player.ui.language import tr
from player.ui.messages import tr_message
from player.ui.widgets import column, configured, label


class FoldersDialog(QDialog):
    removal_requested = Signal(object)  # a folder
    scan_requested = Signal()

    def __init__(self, parent: QWidget, folders: list[Path], failures: list[FileError]) -> None:
        super().__init__(parent)
        self._folders = folders
        self._listing = configured(QListWidget(), accessibleName=tr("Folders"))
        self._listing.addItems([readable(folder) for folder in folders])
        self._listing.setCurrentRow(0)
        self._hint = label(role="faint")
        buttons, role = dialogs.close_buttons(self), QDialogButtonBox.ButtonRole.ActionRole
        self._remove = buttons.addButton(tr("Remove from the Library"), role)
        self._scan = buttons.addButton(tr("Scan Now"), role)
        self._remove.clicked.connect(self._remove_chosen)
        self._scan.clicked.connect(lambda: self.scan_requested.emit())
        parts: list[QWidget] = [self._listing, self._hint]
        if failures:
            causes = "\n".join(readable(tr_message(failure)) for failure in failures)
            count = label(tr("Files that could not be read: {count:,}", count=len(failures)))
            parts += [count, QPlainTextEdit(causes, readOnly=True)]
        layout = column(*parts, buttons, margin=14)
        configured(self, windowTitle=tr("Library Folders"), minimumWidth=560, layout=layout)
        self._show_state()

    def _remove_chosen(self) -> None:
        number = self._listing.currentRow()
        self._listing.takeItem(number)
        self.removal_requested.emit(self._folders.pop(number))
        self._show_state()

    def _show_state(self) -> None:
        for each in (self._remove, self._scan):
            each.setEnabled(bool(self._folders))
        self._hint.setText(
            tr("Removing a folder deletes no file, mark or playlist.")
            if self._folders
            else tr("The library is empty. Choose Add Folder to fill it.")
        )
