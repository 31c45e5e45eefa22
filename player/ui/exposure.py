"""Tells when a window goes out of sight, and when it comes back."""

from PySide6.QtCore import QEvent, QObject, Signal
from PySide6.QtWidgets import QWidget


class Exposure(QObject):
    """Qt calls a window visible though it is minimised or on another desktop. Only its exposure tells."""

    changed = Signal(bool)

    def __init__(self, shown: QWidget) -> None:
        super().__init__(shown)
        self._window, self._is_exposed = shown.windowHandle(), True
        self._window.installEventFilter(self)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() is QEvent.Type.Expose and self._window.isExposed() != self._is_exposed:
            self._is_exposed = not self._is_exposed
            self.changed.emit(self._is_exposed)
        return False
