"""What the window shows before there is anything to play."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QPushButton, QWidget

from player.ui.actions import Actions
from player.ui.language import tr
from player.ui.widgets import STRETCH, TAB_ONLY, column, configured, label, row


class Welcome(QWidget):
    def __init__(self, actions: Actions, *, offer_demo: bool) -> None:
        super().__init__()
        heading = label(tr("Straight to the chorus"), "heading")
        hint = label(
            tr("Drop songs, folders or links here. While one plays, press C for its next chorus."), "faint"
        )
        for text in (heading, hint):
            text.setAlignment(Qt.AlignmentFlag.AlignCenter)
            text.setWordWrap(True)
        offered = [actions.demo] * offer_demo + [actions.open_files, actions.open_address, actions.add_folder]
        self.buttons = [_push_button(action) for action in offered]
        self.buttons[0].setProperty("role", "primary")
        self.setLayout(column(STRETCH, heading, hint, 10, row(STRETCH, *self.buttons, STRETCH), STRETCH))


def _push_button(action: QAction) -> QPushButton:
    made = configured(QPushButton(action.text()), toolTip=action.toolTip(), focusPolicy=TAB_ONLY)
    made.clicked.connect(action.trigger)
    return made
