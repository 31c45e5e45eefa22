"""The sheet of keys, made from the commands themselves so that it cannot go out of date."""

from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QGridLayout, QWidget

from player.ui.language import tr
from player.ui.widgets import column, configured, label

_COLUMNS = 3


def make_key_sheet(window: QWidget) -> QDialog:
    keys = {
        action.shortcut().toString(QKeySequence.SequenceFormat.NativeText): action.iconText()
        for action in window.findChildren(QAction)
        if action.text() and not action.shortcut().isEmpty()
    }
    grid, rows = configured(QGridLayout(), horizontalSpacing=14, verticalSpacing=5), -(-len(keys) // _COLUMNS)
    for index, (key, name) in enumerate(keys.items()):
        across, down = divmod(index, rows)
        grid.addWidget(label(key, "faint"), down, 2 * across)
        grid.addWidget(label(name), down, 2 * across + 1)
    dialog, buttons = QDialog(window), QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
    buttons.rejected.connect(dialog.reject)
    hint = label(
        tr("Tab moves between the controls, Enter plays a row, and the Menu key opens its menu."), "faint"
    )
    return configured(
        dialog, windowTitle=tr("Keys"), layout=column(grid, hint, buttons, spacing=14, margin=18)
    )
