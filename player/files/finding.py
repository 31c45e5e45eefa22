"""Turns the paths that a user names into audio files."""

import os
import re
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple, TypeGuard

from analysis.errors import FileError
from analysis.message import Message
from player.files.addresses import NOT_HTTP, WebError, is_http, without_password
from player.files.locations import absolute, is_web_address, named_path
from player.files.suffixes import AUDIO_SUFFIXES, CUE_SUFFIX, PLAYLIST_SUFFIXES

if TYPE_CHECKING:
    from player.files.playlist_formats import Listed

_DEEPEST_PLAYLIST = 8
_PASSED_OVER = re.compile(
    r"\.trash(es|-[0-9]+)?|\$recycle\.bin|recycler|[#@.]recycle|[#@.]snapshots?|@recently-snapshot|\.zfs"
    r"|\.stversions|\.sync|\.dropbox\.cache|\.git|\.appledouble|__macosx|@eadir|\.@__thumb"
    r"|system volume information|network trash folder|\.documentrevisions-v100",
    re.IGNORECASE,
)
_DIGITS = re.compile("([0-9]+)")


class Link(NamedTuple):
    """A web address, which may hold a password."""

    address: str
    playlist: Path | None = None  # the local one that holds it
    listed: "Listed | None" = None

    def unopened(self) -> FileError:
        if self.playlist is None:
            return WebError(self.address, "this command takes files, not web addresses")
        cause = Message(
            "{address} is a web address, which is never opened", address=without_password(self.address)
        )
        return FileError(self.playlist, cause)


def find_audio(paths: Iterable[str | Path]) -> Iterator[Path | FileError]:
    """Yield each folder's audio in natural order, each list's entries, and other files as named."""
    return (found.unopened() if isinstance(found, Link) else found for found in find_audio_and_links(paths))


def find_audio_and_links(paths: Iterable[str | Path]) -> Iterator[Path | Link | FileError]:
    """As `find_audio`, for callers that can open an address."""
    return (Path(found) if isinstance(found, str) else found for found in _find(paths))


def find_audio_names(paths: Iterable[str | Path]) -> Iterator[str | FileError]:
    """As `find_audio`, but as text: making a Path of each file would take much of a rescan's time."""
    return (found.unopened() if isinstance(found, Link) else found for found in _find(paths))


def is_address(named: str | Path) -> TypeGuard[str]:
    return isinstance(named, str) and is_web_address(named.strip()) and not os.path.lexists(named)


def _find(paths: Iterable[str | Path]) -> Iterator[str | Link | FileError]:
    for named in paths:
        if is_address(named):
            yield Link(named.strip()) if is_http(named) else WebError(named, NOT_HTTP)
        elif os.path.isdir(path := absolute(named)):  # noqa: PTH112 (Path.is_dir raises when permission is denied)
            yield from _walk(str(path))
        else:
            yield from _expand(path, set(), 0)


def _expand(path: Path, opened: set[str], depth: int) -> Iterator[str | Link | FileError]:
    """Each playlist is opened once, so that those that name each other neither loop nor multiply."""
    if path.suffix.lower() == CUE_SUFFIX:
        yield from _tracks_of(path)
        return
    if path.suffix.lower() not in PLAYLIST_SUFFIXES:
        yield str(path)
        return
    from player.files.playlist_files import read_playlist  # late: a rescan of folders does without it

    try:
        real = os.path.realpath(path)
        if real in opened:
            raise FileError(path, "the playlist is included more than once")
        if depth > _DEEPEST_PLAYLIST:
            raise FileError(
                path, Message("playlists are nested more than {count} deep", count=_DEEPEST_PLAYLIST)
            )
        opened.add(real)
        entries = read_playlist(path)
    except FileError as error:
        yield error
        return
    for entry in entries:
        if entry.path:
            yield from _expand(entry.path, opened, depth + 1)
        elif entry.is_web_address:
            link = Link(entry.location, path, entry.listed)
            yield link if is_http(entry.location) else link.unopened()
        else:
            yield FileError(
                named_path(entry.location, path.parent),
                Message("no such file (listed in {file})", file=path.name),
            )


def _tracks_of(path: Path) -> Iterator[str | FileError]:
    from player.files.cue_sheets import read_sheet

    try:
        files = read_sheet(path)
    except FileError as error:
        yield error
        return
    for file, sheet in files:
        if isinstance(file, Path):
            yield from (str(part.path) for part, _ in sheet.parts_of(file))
        else:
            yield FileError(
                named_path(file, path.parent), Message("no such file (listed in {file})", file=path.name)
            )


def is_passed_over(name: str) -> bool:
    """Whether a folder of this name holds what was deleted, old versions, or a system's own files."""
    return bool(_PASSED_OVER.fullmatch(name))


def _walk(root: str) -> Iterator[str | FileError]:
    visited: set[tuple[int, int] | str] = set()  # links can lead to a folder twice, or in a circle
    waiting = [root]
    while waiting:
        folder = waiting.pop()
        try:
            status = os.stat(folder)  # noqa: PTH116 (it is text)
            # Some network and cloud drives give every folder the inode 0.
            identity = (status.st_dev, status.st_ino) if status.st_ino else os.path.realpath(folder)
            if identity in visited:
                continue
            visited.add(identity)
            with os.scandir(folder) as listing:
                entries = sorted(listing, key=_natural_order)
        except OSError as error:
            yield FileError.from_os(Path(folder), error)
            continue
        subfolders = []
        for entry in entries:
            if _is_folder(entry):
                subfolders += [] if is_passed_over(entry.name) else [entry.path]
            elif _is_audio_name(entry.name):
                yield entry.path
        waiting += reversed(subfolders)


def _is_folder(entry: os.DirEntry[str]) -> bool:
    try:
        return entry.is_dir()
    except OSError:  # a link to itself
        return False


def _is_audio_name(name: str) -> bool:
    """macOS leaves a "._" twin of each file on foreign drives; it holds no audio."""
    return name[name.rfind(".") :].lower() in AUDIO_SUFFIXES and not name.startswith("._")


def _natural_order(entry: os.DirEntry[str]) -> list[str | int]:
    """Track 2 comes before track 10."""
    parts: list[str | int] = _DIGITS.split(entry.name.casefold())
    parts[1::2] = map(int, parts[1::2])
    return parts
