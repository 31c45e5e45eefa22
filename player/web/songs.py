"""The web songs that this run knows of, each under the path that it has in the cache."""

import threading
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import closing, suppress
from pathlib import Path
from typing import TYPE_CHECKING

from analysis.errors import FileError
from player.files.addresses import WebError, password_in
from player.files.arriving import is_arriving, readable_path
from player.files.atomic import write_whole
from player.files.covers import read_cover
from player.files.playlist_formats import Listed
from player.files.tags import Tags
from player.files.web_song import WebSong, key_at, key_of
from player.jobs.worker import start_fork_server
from player.library.home import Home
from player.web import cache
from player.web.downloads import Downloads
from player.web.limits import LARGEST_COVER_BYTES

if TYPE_CHECKING:
    from player.web.client import Client, Reply
    from player.web.transfer import Transfer

Check = Callable[[], object]  # called now and then while waiting; may raise Cancelled

_BYTES_A_MB = 10**6


class WebSongs:
    """Safe from any thread. A method that takes any path leaves a local file's alone."""

    def __init__(self, home: Home, limit_mb: int = 1000) -> None:
        self.folder, self.limit_mb = home.downloads, limit_mb
        self.on_progress: Callable[[Path], None] = lambda path: None  # both run on a download's thread
        self.on_end: Callable[[Path], None] = lambda path: None
        self.downloads = Downloads(self._transfer, lambda path: self.on_progress(path), self._ended)
        self._songs: dict[str, WebSong] = {}
        self._asked_for: set[str] = set()  # listed or played in this run, so their covers may be fetched
        self._without_cover: set[str] = set()
        self._held: Counter[str] = Counter()
        self._passwords: list[str] = []
        self._client: Client | None = None
        self._lock = threading.RLock()

    def at(self, path: Path) -> WebSong | None:
        return self._songs.get(key_at(path) or "")

    def name_of(self, path: Path) -> str:
        """What the user knows it by."""
        song = self.at(path)
        return song.address if song else str(path)

    def named(self, error: FileError) -> FileError:
        song = self.at(error.path)
        return WebError(song.address, error.cause) if song else error

    def remember(self, songs: Iterable[WebSong]) -> list[Path]:
        """Songs that were stored. Nothing is fetched, and what this run has learned of one stays."""
        return [self._songs.setdefault(song.key, song).path_in(self.folder) for song in songs]

    def listed(self, entry: Listed) -> Path:
        """A local playlist's address. Nothing is fetched."""
        self.note_password(entry.location)
        return self.remember([WebSong.listed(entry, entry.location)])[0]

    def fetched(self, paths: Iterable[Path], check: Check) -> Iterator[Path | FileError]:
        for path in paths:
            try:
                self.fetch(path, check)
            except WebError as error:
                yield error
            else:
                yield path

    def note_password(self, address: str) -> None:
        """For an address that is not opened now. It is never stored."""
        if password_in(address):
            with self._lock:
                self._passwords.append(address)

    def songs_at(self, address: str, check: Check, *, start_download: bool = True) -> list[Path | WebError]:
        """One for each song of a list, a feed or a page, or the song itself. Slow. It raises no WebError."""
        self.note_password(address)
        song = WebSong(address)
        path = song.path_in(self.folder)
        if path.exists() or is_arriving(path):  # so it is known to be audio
            return [*self.remember([song])]
        from player.web.listing import look_at

        try:
            found = look_at(address, self._connected(), check)
        except WebError as error:
            return [error]
        if not isinstance(found, list):
            (path,) = self.remember([song])
            if start_download:
                self.downloads.adopt(path, found)
            else:
                found.close()
            return [path]
        return [self._take(each) if isinstance(each, WebSong) else each for each in found]

    def is_here(self, path: Path) -> bool:
        return not self.at(path) or path.exists()

    def want(self, paths: Sequence[Path], *, first_alone: bool = False) -> None:
        """Download these, in this order, and stop any others."""
        songs = [path for path in paths if self.at(path)]
        self._asked_for.update(filter(None, map(key_at, songs[:1])))
        self.downloads.want(songs, first_alone=first_alone)

    def fetch(self, path: Path, check: Check, enough_bytes: int | None = None) -> None:
        """Wait until it is whole, or that much of it has arrived. Raises WebError."""
        if self.at(path):
            self.downloads.wait(path, check, enough_bytes)
            cache.note_use(path)

    def hold(self, path: Path, count: int = 1) -> None:
        """Spare it when the cache is trimmed, until as many holds have been taken back with -1."""
        if key := key_at(path):
            with self._lock:
                self._held[key] += count

    def tags_of(self, path: Path) -> Tags | None:
        """None for a local file."""
        song = self.at(path)
        return song.tags_with(readable_path(path)) if song else None

    def cover_of(self, path: Path) -> bytes | None:
        """The source's picture, or else the file's. Slow."""
        song = self.at(path)
        return (self._listed_cover(song) if song and song.cover else None) or read_cover(path)

    def trim(self) -> None:
        with self._lock:
            in_use = {*+self._held, *filter(None, map(key_at, self.downloads.in_use()))}
        cache.trim(self.folder, self.limit_mb * _BYTES_A_MB, in_use)

    def close(self) -> None:
        self.downloads.close()
        if self._client:
            self.trim()

    def _take(self, song: WebSong) -> Path:
        self._songs[song.key] = song
        self._asked_for.add(song.key)
        return song.path_in(self.folder)

    def _connected(self) -> "Client":
        from player.web.client import Client  # late: httpx would delay every start

        with self._lock:
            if self._client is None:
                start_fork_server()  # a forked worker would hold our connections and locks open
                self._client = Client()
            while self._passwords:
                self._client.note_password(self._passwords.pop())
            return self._client

    def _transfer(self, path: Path, on_change: Callable[[], None], reply: "Reply | None") -> "Transfer":
        from player.web.transfer import Transfer

        return Transfer(self._songs[path.parent.name], path, self._connected(), on_change, reply)

    def _ended(self, path: Path, transfer: "Transfer") -> None:
        self._songs[transfer.song.key] = transfer.song
        self.trim()
        self.on_end(path)

    def _listed_cover(self, song: WebSong) -> bytes | None:
        file = self.folder / key_of(song.cover) / "cover"
        with suppress(OSError):
            picture = file.read_bytes()
            cache.note_use(file)
            return picture
        if song.key not in self._asked_for or song.cover in self._without_cover:
            return None
        try:
            with closing(self._connected().request(song.cover, lambda: None)) as reply:
                picture = reply.read(LARGEST_COVER_BYTES, lambda: None)
        except WebError:  # a missing cover is not worth a message
            self._without_cover.add(song.cover)
            return None
        with suppress(OSError):
            write_whole(file, picture)
        return picture
