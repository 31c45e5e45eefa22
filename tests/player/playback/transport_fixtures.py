"""A real transport, and short songs for it."""

from contextlib import ExitStack, closing

import pytest

from player.playback.engine.choice import create_engine
from player.playback.song_analyser import SongAnalyser
from player.playback.transport import Transport
from testbed.sounds import save, tone


@pytest.fixture
def new_transport(qapp, store):
    with ExitStack() as opened:
        yield lambda engine=None: opened.enter_context(
            closing(Transport(create_engine(engine), SongAnalyser(store, "auto")))
        )


@pytest.fixture
def transport(new_transport):
    return new_transport()


@pytest.fixture
def songs(tmp_path):
    return [save(tmp_path / f"{name}.wav", tone(440, 20)) for name in "abc"]


def wait_for_track(qtbot, transport, path):
    def is_open():
        return (
            bool(transport.queue.current) and transport.queue.current.path == path and not transport.opening
        )

    qtbot.waitUntil(is_open)


def heard_from(signal):
    heard = []
    signal.connect(heard.append)
    return heard
