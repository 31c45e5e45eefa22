from itertools import pairwise

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QApplication, QDialog, QLabel

from tests.support.qt import press


def test_the_sheet_lists_every_key(qtbot, window):
    keys = {
        action.shortcut().toString(QKeySequence.SequenceFormat.NativeText)
        for action in window.findChildren(QAction)
        if not action.shortcut().isEmpty()
    }
    press(qtbot, window, Qt.Key.Key_F1)
    sheet = dict(pairwise(each.text() for each in window.findChild(QDialog).findChildren(QLabel)))
    assert keys - sheet.keys() == set()
    assert (sheet["C"], sheet["Space"]) == ("Next Chorus", "Play or pause")


def test_tab_goes_round_as_the_window_is_laid_out_and_enter_presses(qtbot, playing):
    reached = []
    while "Shuffle" not in reached and len(reached) < 50:
        press(qtbot, playing, Qt.Key.Key_Tab)
        reached.append(playing.focusWidget().accessibleName())
    landmarks = ["Places", "Menu", "Play queue", "Next Chorus", "Shuffle"]
    assert [name for name in reached if name in landmarks] == landmarks
    press(qtbot, playing, Qt.Key.Key_Return)
    assert playing.transport.modes.shuffle


def test_a_row_and_its_menu_are_reached_from_the_sidebar(qtbot, playing):
    press(qtbot, playing, Qt.Key.Key_F6)
    assert playing.browser.sidebar.hasFocus()
    press(qtbot, playing, Qt.Key.Key_F6)
    qtbot.keyClick(playing.focusWidget(), Qt.Key.Key_F10, Qt.KeyboardModifier.ShiftModifier)
    menu = QApplication.activePopupWidget()
    assert "Play Next" in [each.text() for each in menu.actions()]
    menu.close()
