"""Each engine in turn, and a recorder of what it plays."""

import time
from contextlib import closing

import pytest

from player.playback.engine.choice import create_engine
from testbed.desktop import SINK_RATE
from testbed.listening import Speaker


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
def engine(request, qapp, capfd):
    engine = create_engine(request.param)
    assert engine.name == request.param
    yield engine
    engine.close()  # returns once the stream is closed, so the next test starts in silence
    assert capfd.readouterr().err == ""
