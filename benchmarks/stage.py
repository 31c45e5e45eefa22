"""Somewhere for a benchmark to run the player's parts, away from the user's desktop and library."""

import tempfile
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from PySide6.QtWidgets import QApplication

from player.library.caches.results import ResultStore
from player.library.home import Home
from testbed import desktop


@contextmanager
def private_stage() -> Iterator[tuple[Home, ResultStore]]:
    desktop.start_display()
    desktop.start_sound_server()
    QApplication([])
    with tempfile.TemporaryDirectory() as folder:
        root = Path(folder)
        with closing(ResultStore(home := Home(root, root, root / "cache", root / "logs"))) as store:
            yield home, store
