"""Shrinks the window to the title, the map and the section buttons."""

from PySide6.QtCore import QByteArray, QObject, Qt, QTimer
from PySide6.QtWidgets import QMainWindow, QWidget

from player.ui.actions import Actions, on
from player.ui.playing.bar import PlayerBar

_WIDTH_EM = 38


class MiniPlayer(QObject):
    """It is the same window, so every key works as before."""

    def __init__(self, window: QMainWindow, browser: QWidget, bar: PlayerBar, actions: Actions) -> None:
        super().__init__(window)
        self._window, self._browser, self._bar, self._actions = window, browser, bar, actions
        self._full: QByteArray | None = None  # the geometry to return to
        on(actions.mini, self._switch)
        on(actions.on_top, self._stay_on_top)
        bar.map_loader.height_changed.connect(self._fit)

    @property
    def full_geometry(self) -> QByteArray:
        return self._full or self._window.saveGeometry()

    def leave(self) -> None:
        if self._actions.mini.isChecked():
            self._actions.mini.trigger()

    def _switch(self) -> None:
        window, is_mini = self._window, self._actions.mini.isChecked()
        full, self._full = self._full, window.saveGeometry() if is_mini else None
        if is_mini and self._actions.inspector.isChecked():
            self._actions.inspector.trigger()
        self._browser.setVisible(not is_mini)
        self._bar.set_mini(is_mini)
        self._stay_on_top()
        if full:
            window.restoreGeometry(full)
        else:
            window.showNormal()
            self._fit(_WIDTH_EM * window.fontMetrics().height())

    def _fit(self, width: int = 0) -> None:
        """Later, once the layouts have let go of the height that they held."""
        if self._full:
            QTimer.singleShot(
                30,
                self,
                lambda: self._window.resize(width or self._window.width(), 0) if self._full else None,
            )

    def _stay_on_top(self) -> None:
        wanted, flag = (
            self._actions.mini.isChecked() and self._actions.on_top.isChecked(),
            Qt.WindowType.WindowStaysOnTopHint,
        )
        if handle := self._window.windowHandle():  # the widget's own flag would hide it and make it anew
            handle.setFlag(flag, wanted)
