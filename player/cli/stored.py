"""Opening the library for a command, and passing on what it has to tell the user."""

from collections.abc import Iterator
from contextlib import closing, contextmanager

from player.cli.output import complain
from player.library.home import Home
from player.library.library import Library


@contextmanager
def open_library(home: Home) -> Iterator[Library]:
    with closing(Library(home)) as library:
        try:
            tell_notices(library)
            yield library
        finally:
            tell_notices(library)


def tell_notices(library: Library) -> None:
    for notice in library.take_notices():
        complain(notice)
