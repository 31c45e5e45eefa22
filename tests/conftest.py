"""Keeps every test away from the user's library, screen, loudspeakers and session bus.

Asking for `qtbot` or `qapp` starts a private display and sound server. A test that only launches a child
process asks for `display` and `sound_server`, which the child finds through os.environ.
"""

import os
import signal
import sys

import pytest

from tests.support import desktop
from tests.support.listening import Speaker

os.environ["LANGUAGE"] = "en"  # the tests look for English texts

# A shell starts background jobs with Ctrl-C ignored, and the commands under test would inherit that.
signal.signal(signal.SIGINT, signal.default_int_handler)

_ON_LINUX = sys.platform == "linux"

desktop.leave_session_bus()


@pytest.fixture(autouse=True)
def climax_home(tmp_path_factory, monkeypatch):
    """The empty folder that CLIMAX_HOME names during this test."""
    home = tmp_path_factory.mktemp("home")
    monkeypatch.setenv("CLIMAX_HOME", str(home))
    return home


def _start(server):
    if not _ON_LINUX:
        pytest.skip("the private display and sound server need Linux")
    try:
        return server()
    except desktop.DesktopError as error:
        pytest.fail(str(error), pytrace=False)


@pytest.fixture(scope="session")
def display():
    """The name of the private X display. It has no window manager."""
    return _start(desktop.start_display)


@pytest.fixture(scope="session")
def sound_server():
    """The address of the private PulseAudio server."""
    return _start(desktop.start_sound_server)


@pytest.fixture(scope="session")
def _bus_address():
    return _start(desktop.start_session_bus)


@pytest.fixture
def session_bus(qapp, _bus_address, monkeypatch):
    """The address of the private D-Bus session, which os.environ names during this test only."""
    monkeypatch.setenv("DBUS_SESSION_BUS_ADDRESS", _bus_address)
    return _bus_address


@pytest.fixture(scope="session")
def qapp_args(request):
    """pytest-qt asks for this just before it makes the QApplication."""
    if _ON_LINUX:
        request.getfixturevalue("display")
        request.getfixturevalue("sound_server")
    return ["climax-tests"]


@pytest.fixture
def speaker(sound_server):
    """A `Speaker` that records from now until the test ends. See tests/support/listening.py."""
    recorder = Speaker()
    yield recorder
    recorder.close()
