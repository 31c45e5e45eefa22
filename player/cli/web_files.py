"""The files that a command works on, where some may have to be downloaded first."""

from collections import deque
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import TYPE_CHECKING

from analysis.errors import FileError
from analysis.parts import file_of
from player.files.finding import Link, find_audio_and_links

if TYPE_CHECKING:
    from player.web.songs import WebSongs


class WebFiles:
    """Until it meets an address, it imports nothing of the network's."""

    def __init__(self, *, open_playlists_links: bool = False) -> None:
        self._open_playlists_links = open_playlists_links
        self._songs: WebSongs | None = None

    @property
    def is_used(self) -> bool:
        return self._songs is not None

    def listed(self, paths: Iterable[str | Path]) -> Iterator[Path | FileError]:
        """Each song, in order. A web song's file may not be there yet."""
        for found in find_audio_and_links(paths):
            if not isinstance(found, Link):
                yield found
            elif found.playlist and not self._open_playlists_links:
                yield found.unopened()
            else:
                yield from self._opened().songs_at(found.address, lambda: None)

    def fetched(self, listed: Iterable[Path | FileError]) -> Iterator[Path | FileError]:
        """Each download stays in the cache until `name_and_release` is called for it."""
        waiting: deque[Path | FileError] = deque()
        for song in listed:
            waiting.append(song)
            if len(waiting) > self.is_used:  # one more arrives meanwhile
                yield self._fetch_first(waiting)
        while waiting:
            yield self._fetch_first(waiting)

    def name_and_release(self, path: Path) -> str:
        if not self._songs:
            return str(file_of(path))
        self._songs.hold(path, -1)
        return self._songs.name_of(file_of(path))

    def named(self, error: FileError) -> FileError:
        if not self._songs:
            return error
        self._songs.hold(error.path, -1)
        return self._songs.named(error)

    def close(self) -> None:
        if self._songs:
            self._songs.close()

    def _fetch_first(self, waiting: deque[Path | FileError]) -> Path | FileError:
        if self._songs:
            self._songs.want([song for song in waiting if isinstance(song, Path)])
        song = waiting.popleft()
        if self._songs and isinstance(song, Path):
            try:
                self._songs.fetch(song, lambda: None)
            except FileError as error:
                return error
            self._songs.hold(song)
        return song

    def _opened(self) -> "WebSongs":
        from player.library.home import Home
        from player.library.settings import Settings
        from player.web.songs import WebSongs

        if self._songs is None:
            self._songs = WebSongs(home := Home.find(), Settings.load(home).download_limit_mb)
        return self._songs
