"""Each engine in turn, and a recorder of what it plays."""

import time
from contextlib import closing

import pytest

from player.playback.engine.process_engine import ProcessEngine
from testbed.desktop import SINK_RATE
from testbed.listening import Speaker, clock
from testbed.sounds import save


class ForgetfulSpeaker(Speaker):
    """One recorder for every test, since starting one takes longer than some tests do."""

    silent_until = 0.0

    def between(self, start, end):
        samples = super().between(start, end).copy()
        samples[: max(0, round((self.silent_until - max(start, self.began)) * SINK_RATE))] = 0
        return samples


@pytest.fixture(scope="module")
def recorder(sound_server):
    with closing(ForgetfulSpeaker()) as recorder:
        yield recorder


@pytest.fixture
def speaker(recorder):
    recorder.silent_until = time.time() + 0.05  # the sound server still holds the end of the last test
    return recorder


@pytest.fixture(params=["vlc", "qt"])
def engine(request, qtbot, sound_server, capfd):
    with closing(ProcessEngine(request.param)) as engine:  # closed, the next test starts in silence
        qtbot.waitUntil(lambda: bool(engine.decoder))
        assert engine.decoder == request.param
        yield engine
    assert capfd.readouterr().err == ""


@pytest.fixture(scope="session")
def minute(tmp_path_factory):
    return save(tmp_path_factory.mktemp("minute") / "minute.flac", clock(60), kind="flac")
