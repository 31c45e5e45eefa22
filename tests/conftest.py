"""Keeps every test away from the user's library, screen, loudspeakers and session bus.

Asking for `qtbot` or `qapp` starts a private display and sound server. A test that only launches a child
process asks for `display` and `sound_server`, which the child finds through os.environ.
"""

import os
import signal
import sys
from contextlib import closing
from functools import partial

import pytest

from testbed import desktop
from testbed.listening import Speaker, Witness

os.environ["LANGUAGE"] = "en"  # the tests look for English texts
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # or each of the hundreds of commands would compile anew

# A shell starts background jobs with Ctrl-C ignored, and the commands under test would inherit that.
signal.signal(signal.SIGINT, signal.default_int_handler)

_ON_LINUX = sys.platform == "linux"
_PATIENCE_MS = 30_000

desktop.leave_session_bus()
for name in [name for name in os.environ if name.lower().endswith("_proxy")]:  # the tests' servers are local
    del os.environ[name]


class SoundServerDropout(Exception):
    """The one failure after which a test is run again. The summary lists each such rerun."""


def _is_watched_or_heard(test):
    return not {"qapp", "display", "sound_server"}.isdisjoint(test.fixturenames)


@pytest.hookimpl(tryfirst=True)  # before xdist reads the marks
def pytest_collection_modifyitems(config, items):
    """In a parallel run, one process takes all the tests that mostly wait for sound, and starts first."""
    for test in items:
        if "speaker" in test.fixturenames:
            test.add_marker(pytest.mark.flaky(reruns=2, only_rerun=[SoundServerDropout.__name__]))
            test.fixturenames.append("witness")
    if hasattr(config, "workerinput"):
        for test in items:
            group = "desktop" if _is_watched_or_heard(test) else test.nodeid.partition("::")[0]
            test.add_marker(pytest.mark.xdist_group(group))


@pytest.hookimpl(wrapper=True)
def pytest_runtest_call(item):
    witness = item.funcargs.get("witness")
    before = witness and witness.dropouts()
    try:
        return (yield)
    except AssertionError as failure:
        if witness and witness.dropouts() > before:
            raise SoundServerDropout("the sound server dropped out during this test") from failure
        raise


def pytest_runtest_setup(item):
    """The other process gives way to it, since sound that is kept waiting for a core has gaps."""
    if _ON_LINUX and hasattr(item.config, "workerinput") and not _is_watched_or_heard(item):
        os.setpriority(os.PRIO_PROCESS, 0, max(10, os.getpriority(os.PRIO_PROCESS, 0)))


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
def qtbot(qtbot):
    """Waits long enough for a busy machine. Only a test that fails pays for that."""
    qtbot.waitUntil = partial(qtbot.waitUntil, timeout=_PATIENCE_MS)
    qtbot.waitSignal = partial(qtbot.waitSignal, timeout=_PATIENCE_MS)
    return qtbot


@pytest.fixture(scope="module")
def witness(sound_server):
    with closing(Witness()) as started:
        yield started


@pytest.fixture
def speaker(sound_server):
    """A `Speaker` that records from now until the test ends. See testbed/listening.py."""
    recorder = Speaker()
    yield recorder
    recorder.close()
