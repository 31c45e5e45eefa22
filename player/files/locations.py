"""From a location, as a person or another machine wrote it, to the file that it names here."""

import os
import re
import sys
import unicodedata
from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path
from urllib.parse import unquote, unquote_to_bytes

from analysis.parts import file_of
from player.files.code_pages import CODE_PAGES, decode

_WEB_ADDRESS = re.compile(r"(?!file:)[a-z][a-z0-9+.-]+://", re.IGNORECASE)
_WINDOWS_ROOT = re.compile(r"/?[A-Za-z][:|]/|//")
_LONGEST_LOCATION = 4096
_MOST_FOLDERS = 100
_MOST_FOLDERS_ABOVE = 6


def absolute(path: str | Path) -> Path:
    """Links are kept, since the user knows the file by that name, except where `..` must pass through one."""
    whole = Path(path).absolute()
    return Path(os.path.realpath(whole.parent)) / whole.name if ".." in whole.parts else whole


def path_of_url(url: str) -> Path:
    """The path in a `file:` URL. A "#" or "?" is part of the name: files have no fragments or queries."""
    location = unquote(url.partition(":")[2], errors="surrogateescape")
    location = re.sub("^//(localhost)?(?=/)", "", location, flags=re.IGNORECASE)
    return Path(re.sub("^/(?=[A-Za-z]:)", "", location) if os.name == "nt" else location)


def is_web_address(location: str) -> bool:
    return bool(_WEB_ADDRESS.match(location))


def named_path(location: str, folder: Path) -> Path:
    """Where the file would be, for the message about one that is missing."""
    return folder / (path_of_url(location) if _is_file_url(location) else location)


class Locator:
    """Finds the entries of one playlist, listing each folder at most once."""

    def __init__(self, folder: Path, code_page: str = "") -> None:
        self._folder = folder
        self._code_page = code_page
        self._listings: dict[Path, dict[str, list[str]]] = {}

    def find(self, location: str) -> Path | None:
        if is_web_address(location) or len(location) > _LONGEST_LOCATION:
            return None
        spellings = []
        for spelling in self._spellings(location):
            if _is_file(self._folder / spelling):
                return self._as_on_disk(absolute(self._folder / spelling))
            spellings.append(spelling.replace("\\", "/"))
        # Every exact reading goes before any loose one, and every whole path before any tail.
        paths = [self._folder / spelling for spelling in dict.fromkeys(spellings)]
        searches = [(Path(path.anchor), path.parts[1:]) for path in paths]
        searches += [(self._folder, tail) for each in dict.fromkeys(spellings) for tail in _tails(each)]
        # A playlist often lies in a folder of its own, beside the music. A bare name would match too much.
        above = [tail for each in dict.fromkeys(spellings) for tail in _tails(each) if tail[1:]]
        searches += [
            (folder, tail) for tail in above for folder in self._folder.parents[:_MOST_FOLDERS_ABOVE]
        ]
        found = (self._descend(start, names) for start, names in searches)
        return next((absolute(path) for path in found if path), None)

    def _as_on_disk(self, path: Path) -> Path:
        """Windows and macOS open a file by a name in any case, but the library knows it by one."""
        if sys.platform not in ("win32", "darwin"):
            return path
        return (
            self._descend(Path(path.anchor.upper() if path.drive[1:] == ":" else path.anchor), path.parts[1:])
            or path
        )

    def _spellings(self, location: str) -> Iterator[str]:
        if _is_file_url(location):
            location = re.sub(r"^file:(//(localhost)?(?=/))?", "", location, flags=re.IGNORECASE)
            yield str(path_of_url(f"file:{location}"))
        yield location
        yield location.replace("\\", "/")
        yield location.strip('"')
        if location.startswith("~/"):
            yield os.path.expanduser(location)  # noqa: PTH111 (Path.expanduser raises without a home)
        if "%" in location:
            yield unquote(location, errors="surrogateescape")
            with suppress(UnicodeError):
                yield from _readings(unquote_to_bytes(location))
        if self._code_page:  # a guess: the disk knows better
            with suppress(UnicodeError):
                yield from _readings(location.encode(self._code_page.replace("latin-1", "cp1252")))

    def _descend(self, place: Path, names: Sequence[str]) -> Path | None:
        """Follow names whatever their case and Unicode form."""
        if len(names) > _MOST_FOLDERS:
            return None
        if not names:
            return place if _is_file(place) else None
        alike = self._listing(place).get(_folded(names[0]), [])
        if not alike and not os.path.lexists(place / names[0]):  # "..", or inside a folder closed to listing
            return None
        for name in sorted(alike, key=lambda name: name != names[0]) or [names[0]]:
            found = self._descend(place / name, names[1:])
            if found:
                return found
        return None

    def _listing(self, folder: Path) -> dict[str, list[str]]:
        if folder not in self._listings:
            listing = self._listings[folder] = {}
            with suppress(OSError, ValueError):
                for name in sorted(child.name for child in folder.iterdir()):
                    listing.setdefault(_folded(name), []).append(name)
        return self._listings[folder]


def _tails(spelling: str) -> Iterator[tuple[str, ...]]:
    """The endings of a path from another machine, longest first."""
    names = [name for name in spelling.split("/") if name]
    if _WINDOWS_ROOT.match(spelling):
        shortest = 1
    elif spelling.startswith("/") and not os.path.lexists(Path(spelling).parent):
        shortest = 2  # from a Windows drive's root, or perhaps on a drive that is absent
    else:
        return
    for first in range(len(names) - shortest + 1):
        yield tuple(names[first:])


def _readings(name: bytes) -> Iterator[str]:
    if not name.isascii():
        yield name.decode(errors="surrogateescape")
        yield from (decode(name, page) for page in CODE_PAGES)


def _is_file_url(location: str) -> bool:
    return location[:5].lower() == "file:"


def _is_file(path: Path) -> bool:
    return os.path.isfile(file_of(path))  # noqa: PTH113 (Path.is_file raises for a long name or denied permission)


def _folded(name: str) -> str:
    return unicodedata.normalize("NFD", name).casefold()
