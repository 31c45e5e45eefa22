"""Opening what is stored for a command, and passing on what the library has to tell the user."""

from collections.abc import Iterator
from contextlib import closing, contextmanager
from typing import TYPE_CHECKING

from player.cli.output import complain
from player.library.home import Home
from player.library.library import Library

if TYPE_CHECKING:
    from player.library.caches.results import ResultStore


@contextmanager
def open_library() -> Iterator[Library]:
    with closing(Library(Home.find())) as library:
        try:
            _tell_notices(library)
            yield library
        finally:
            _tell_notices(library)


def open_store() -> "closing[ResultStore]":
    from player.library.caches.results import (
        ResultStore,  # brings numpy, which listing and rescanning do without
    )

    return closing(ResultStore(Home.find()))


def _tell_notices(library: Library) -> None:
    for notice in library.take_notices():
        complain(notice)
