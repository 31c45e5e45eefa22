"""Questions for the listener. None of them blocks: each calls back with its answer."""

from collections.abc import Callable, Iterable
from pathlib import Path

from PySide6.QtCore import QStandardPaths, Qt
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QFileDialog, QInputDialog, QMessageBox, QWidget

from player.text import readable
from player.ui.language import tr
from player.ui.widgets import configured

_TEXT_DIALOG_EM = 20


def name_filter(kind: str, suffixes: Iterable[str]) -> str:
    return f"{kind} ({' '.join(f'*{suffix}' for suffix in sorted(suffixes))})"


def ask_for_files(parent: QWidget, title: str, kinds: str, then: Callable[[list[Path]], object]) -> None:
    dialog = _file_dialog(parent, title, QFileDialog.FileMode.ExistingFiles)
    dialog.setNameFilters([kinds, tr("All files (*)")])
    dialog.setOption(QFileDialog.Option.HideNameFilterDetails)
    dialog.filesSelected.connect(lambda names: then([Path(name) for name in names]))
    show(dialog)


def ask_for_folder(parent: QWidget, title: str, then: Callable[[Path], object]) -> None:
    dialog = _file_dialog(parent, title, QFileDialog.FileMode.Directory)
    dialog.fileSelected.connect(lambda name: then(Path(name)))
    show(dialog)


def ask_where_to_save(
    parent: QWidget, title: str, stem: str, suffix: str, then: Callable[[Path], object]
) -> None:
    """The answer always ends in `suffix`, so that picking a song by mistake cannot overwrite it."""
    dialog = _file_dialog(parent, title, QFileDialog.FileMode.AnyFile)
    configured(
        dialog, acceptMode=QFileDialog.AcceptMode.AcceptSave, defaultSuffix=suffix, nameFilter=f"*{suffix}"
    )
    dialog.selectFile(readable(stem).replace("/", "_") + suffix)
    dialog.fileSelected.connect(
        lambda name: then(Path(name if name.lower().endswith(suffix) else name + suffix))
    )
    show(dialog)


def ask_for_text(parent: QWidget, title: str, prompt: str, given: str, then: Callable[[str], object]) -> None:
    dialog = configured(QInputDialog(parent), windowTitle=title, labelText=prompt, textValue=given)
    dialog.resize(_TEXT_DIALOG_EM * parent.fontMetrics().height(), 0)
    dialog.textValueSelected.connect(lambda text: text.strip() and then(text.strip()))
    show(dialog)


def confirm(parent: QWidget, question: str, verb: str, then: Callable[[], object]) -> None:
    box = configured(QMessageBox(parent), textFormat=Qt.TextFormat.PlainText, text=readable(question))
    box.setWindowTitle(verb)
    box.addButton(verb, QMessageBox.ButtonRole.AcceptRole).clicked.connect(lambda: then())
    box.setDefaultButton(box.addButton(QMessageBox.StandardButton.Cancel))
    show(box)


def close_buttons(dialog: QDialog) -> QDialogButtonBox:
    buttons = QDialogButtonBox(dialog)  # with a parent, so that the style sheet keeps icons off the button
    buttons.addButton(QDialogButtonBox.StandardButton.Close).setDefault(True)
    buttons.rejected.connect(dialog.reject)
    return buttons


def show(dialog: QDialog) -> None:
    dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    dialog.open()


def _file_dialog(parent: QWidget, title: str, mode: QFileDialog.FileMode) -> QFileDialog:
    """Starts in the music folder the first time, and then where the listener last was."""
    window = parent.window()
    music = QStandardPaths.writableLocation(QStandardPaths.StandardLocation.MusicLocation)
    music = music if Path(music).is_dir() else str(Path.home())
    dialog = QFileDialog(parent, title, window.property("last folder") or music, fileMode=mode)
    dialog.setLabelText(QFileDialog.DialogLabel.LookIn, tr("&Look in:"))  # Qt's own Korean lacks these two
    dialog.setLabelText(QFileDialog.DialogLabel.FileType, tr("Files of &type:"))
    dialog.accepted.connect(lambda: window.setProperty("last folder", dialog.directory().path()))
    return dialog
