"""Turns the paths that a user names into audio files."""

import os
import re
from collections.abc import Iterable, Iterator
from pathlib import Path

from analysis.errors import FileError
from analysis.message import Message
from player.files.locations import absolute, named_path
from player.files.suffixes import AUDIO_SUFFIXES, PLAYLIST_SUFFIXES

_DEEPEST_PLAYLIST = 8
_DIGITS = re.compile("([0-9]+)")


def find_audio(paths: Iterable[str | Path]) -> Iterator[Path | FileError]:
    """Yield each folder's audio in natural order, each playlist's entries, and other files as named."""
    return (Path(found) if isinstance(found, str) else found for found in find_audio_names(paths))


def find_audio_names(paths: Iterable[str | Path]) -> Iterator[str | FileError]:
    """As `find_audio`, but as text: making a Path of each file would take much of a rescan's time."""
    for named in paths:
        path = absolute(named)
        if os.path.isdir(path):  # noqa: PTH112 (Path.is_dir raises when permission is denied)
            yield from _walk(str(path))
        else:
            yield from _expand(path, set(), 0)


def _expand(path: Path, opened: set[str], depth: int) -> Iterator[str | FileError]:
    """Each playlist is opened once, so that those that name each other neither loop nor multiply."""
    if path.suffix.lower() not in PLAYLIST_SUFFIXES:
        yield str(path)
        return
    from player.files.playlist_files import read_playlist  # late: a rescan of folders does without it

    try:
        real = os.path.realpath(path)
        if real in opened:
            raise FileError(path, "the playlist is included more than once")
        if depth > _DEEPEST_PLAYLIST:
            raise FileError(path, f"playlists are nested more than {_DEEPEST_PLAYLIST} deep")
        opened.add(real)
        entries = read_playlist(path)
    except FileError as error:
        yield error
        return
    for entry in entries:
        if entry.path:
            yield from _expand(entry.path, opened, depth + 1)
        elif entry.is_web_address:
            yield FileError(
                path, Message("{address} is a web address, which is never opened", address=entry.location)
            )
        else:
            yield FileError(
                named_path(entry.location, path.parent),
                Message("no such file (listed in {file})", file=path.name),
            )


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
                subfolders.append(entry.path)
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
