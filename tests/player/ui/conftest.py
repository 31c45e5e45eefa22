import pytest

from player.playback.engine.process_engine import ProcessEngine
from player.ui.application import open_window
from tests.support.qt import wait_for_lanes


@pytest.fixture
def launch(qtbot, home, store, new_engine):
    """Opens the real window, with the keyboard's focus. Unless an engine is named, it has a FakeEngine."""
    windows = []

    def open_one(engine=None):
        windows.append(window := open_window(home, store, ProcessEngine(engine) if engine else new_engine()))
        window.activateWindow()
        qtbot.waitUntil(lambda: window.isActiveWindow() and window.player_bar.map is not None)
        return window

    yield open_one
    for window in windows:
        window.close()
        window.deleteLater()


@pytest.fixture
def window(launch):
    return launch()


@pytest.fixture
def playing(qtbot, window, clock_song):
    """The window, playing `clock_song` with its lanes drawn."""
    window.transport.editor.open([clock_song])
    wait_for_lanes(qtbot, window)
    return window
