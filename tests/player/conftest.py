from contextlib import closing

import pytest

from player.demo.song import write_demo_song
from player.library.home import Home
from player.library.results import ResultStore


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
