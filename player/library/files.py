"""Turns the paths that a user names into audio files."""

import os
import re
from collections.abc import Iterable, Iterator
from pathlib import Path
from urllib.parse import unquote

from analysis.errors import FileError

AUDIO_SUFFIXES = frozenset(
    {".mp3", ".mp2", ".flac", ".ogg", ".oga", ".opus", ".spx", ".m4a", ".m4b", ".m4p", ".m4r", ".aac", ".wav"}
    | {".w64", ".aif", ".aiff", ".aifc", ".wma", ".ape", ".wv", ".mpc", ".tta", ".mka", ".caf", ".au", ".dsf"}
)


def absolute(path: str | Path) -> Path:
    """Links are kept, since the user knows the file by that name, except where `..` must pass through one."""
    whole = Path(path).absolute()
    return Path(os.path.realpath(whole.parent)) / whole.name if ".." in whole.parts else whole


def path_of_url(url: str) -> Path:
    """The path in a `file:` URL. A "#" or "?" is part of the name: files have no fragments or queries."""
    location = unquote(url.partition(":")[2], errors="surrogateescape")
    location = re.sub("^//(localhost)?(?=/)", "", location, flags=re.IGNORECASE)
    return Path(re.sub("^/(?=[A-Za-z]:)", "", location) if os.name == "nt" else location)


def find_audio(paths: Iterable[str | Path]) -> Iterator[Path | FileError]:
    """Yield each file as named, whatever its suffix, and the audio under each folder in natural order."""
    for named in paths:
        path = absolute(named)
        if os.path.isdir(path):  # noqa: PTH112 (Path.is_dir raises when permission is denied)
            yield from _walk(path)
        else:
            yield path


def _walk(root: Path) -> Iterator[Path | FileError]:
    visited: set[tuple[int, int]] = set()  # links can lead to a folder twice, or in a circle
    waiting = [root]
    while waiting:
        folder = waiting.pop()
        try:
            status = folder.stat()
            if (status.st_dev, status.st_ino) in visited:
                continue
            visited.add((status.st_dev, status.st_ino))
            with os.scandir(folder) as listing:
                entries = sorted(listing, key=lambda entry: _natural_order(entry.name))
        except OSError as error:
            yield FileError.from_os(folder, error)
            continue
        subfolders = []
        for entry in entries:
            if _is_folder(entry):
                subfolders.append(folder / entry.name)
            elif _is_audio_name(entry.name):
                yield folder / entry.name
        waiting += reversed(subfolders)


def _is_folder(entry: os.DirEntry[str]) -> bool:
    try:
        return entry.is_dir()
    except OSError:  # a link to itself
        return False


def _is_audio_name(name: str) -> bool:
    """macOS leaves a "._" twin of each file on foreign drives; it holds no audio."""
    return name[name.rfind(".") :].lower() in AUDIO_SUFFIXES and not name.startswith("._")


def _natural_order(name: str) -> list[str | int]:
    """Track 2 comes before track 10."""
    parts = re.split(r"([0-9]+)", name.casefold())
    return [int(part) if index % 2 else part for index, part in enumerate(parts)]
