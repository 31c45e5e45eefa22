from contextlib import closing

import pytest

from player.demo.song import write_demo_song
from player.library.caches.results import ResultStore
from player.library.home import Home
from testbed.sounds import save
from tests.support.station import programme
from tests.support.station import song as radio_song


@pytest.fixture(scope="session")
def song(tmp_path_factory):
    """A whole pop song. Copy it before changing it."""
    return write_demo_song(tmp_path_factory.mktemp("song"))


@pytest.fixture
def home(climax_home):
    return Home.find()


@pytest.fixture
def store(home):
    with closing(ResultStore(home)) as opened:
        yield opened


@pytest.fixture(scope="session")
def station(tmp_path_factory):
    """The recording of `programme()`, its edges, and a folder with its first two songs."""
    samples, edges = programme()
    music = tmp_path_factory.mktemp("known")
    for seed in (0, 1):
        save(music / f"{seed}.flac", radio_song(seed), kind="flac", tags={"title": f"=노래 {seed}"})
    recording = tmp_path_factory.mktemp("radio") / "show.mp3"
    return save(recording, samples, kind="mp3-cbr", bit_rate=48_000), edges, music
