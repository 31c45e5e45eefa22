"""The playlist on which songs are kept while skimming. It is an ordinary one, known by its name."""

from pathlib import Path

from player.library.saved_playlists import Playlists

NAME = "Shortlist"


class Shortlist:
    def __init__(self, playlists: Playlists) -> None:
        self._playlists = playlists

    def paths(self) -> list[Path]:
        playlist = self._find()
        return self._playlists.paths(playlist) if playlist else []

    def add(self, path: Path) -> bool:
        """False if it was there already."""
        if path in self.paths():
            return False
        self._playlists.append(self._find() or self._playlists.create(NAME), [path])
        return True

    def _find(self) -> int | None:
        return next(
            (each.id for each in self._playlists.all() if each.name == NAME and each.search is None), None
        )
