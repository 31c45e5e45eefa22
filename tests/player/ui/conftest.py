import pytest

from analysis.audio.sound_key import sound_key
from analysis.song import SongAnalysis
from analysis.span import Span
from analysis.structure.types import Section, Structure
from player.ui.application import open_window
from testbed.listening import clock
from testbed.sounds import save

SECTIONS = (
    Section(0, 8, "intro", "A"),
    Section(8, 20, "verse", "B"),
    Section(20, 30, "chorus", "C"),
    Section(30, 44, "verse", "B", role="pre-chorus"),
    Section(44, 47, "chorus", "C"),
    Section(47, 60, "outro", "D"),
)


@pytest.fixture
def launch(qtbot, home, store):
    """Opens the real window, with the keyboard's focus."""
    windows = []

    def open_one(engine=None):
        windows.append(window := open_window(home, store, engine))
        window.activateWindow()
        qtbot.waitUntil(window.isActiveWindow)
        return window

    yield open_one
    for window in windows:
        window.close()
        window.deleteLater()


@pytest.fixture
def window(launch):
    return launch()


@pytest.fixture
def clock_song(tmp_path, store):
    """A recording that tells its own time, with SECTIONS as its stored analysis."""
    path = save(
        tmp_path / "clock.flac", clock(60), kind="flac", tags={"title": "<b>Clock</b>", "artist": "시계"}
    )
    structure = Structure(SECTIONS, Span(44, 47), tuple(range(0, 60, 2)), tempo=119.6)
    store.save(sound_key(path), SongAnalysis("auto", 60.0, Span(0, 60), structure, bytes([200, 100] * 50)))
    return path


@pytest.fixture
def playing(qtbot, window, clock_song):
    """The window, playing `clock_song` with its lanes drawn."""
    window.transport.editor.open([clock_song])
    qtbot.waitUntil(lambda: window.player_bar.map.analysis is not None, timeout=20_000)
    return window
