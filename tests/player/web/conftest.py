from contextlib import closing

import pytest

from player.files.addresses import WebError
from player.web.songs import WebSongs


@pytest.fixture
def web(home):
    with closing(WebSongs(home)) as opened:
        yield opened


@pytest.fixture
def listed(web):
    """The songs at an address, with the cause in place of each one that fails."""
    return lambda address: [
        each.cause if isinstance(each, WebError) else web.at(each)
        for each in web.songs_at(address, lambda: None)
    ]


@pytest.fixture
def fetch(web):
    """The bytes of the first song at an address, or the cause of its failure."""

    def fetched(address):
        path = web.songs_at(address, lambda: None)[0]
        (path,) = [path] if isinstance(path, WebError) else web.fetched([path], lambda: None)
        return path.cause if isinstance(path, WebError) else path.read_bytes()

    return fetched
