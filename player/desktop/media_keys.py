"""The keyboard's media keys, where the desktop leaves them to the window. Elsewhere they come by MPRIS."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import QWidget

from player.playback.transport import Transport


def bind_media_keys(window: QWidget, transport: Transport) -> None:
    responses = {
        Qt.Key.Key_MediaPlay: transport.toggle,  # what X11 calls the usual play/pause key
        Qt.Key.Key_MediaTogglePlayPause: transport.toggle,
        Qt.Key.Key_MediaPause: transport.pause,
        Qt.Key.Key_MediaStop: transport.stop,
        Qt.Key.Key_MediaNext: lambda: transport.next_track(),
        Qt.Key.Key_MediaPrevious: lambda: transport.previous_track(),
    }
    for key, respond in responses.items():
        shortcut = QShortcut(QKeySequence(key), window)
        shortcut.setContext(Qt.ShortcutContext.ApplicationShortcut)
        shortcut.setAutoRepeat(False)
        shortcut.activated.connect(respond)
