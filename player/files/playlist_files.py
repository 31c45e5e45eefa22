"""Playlist files: reading M3U, M3U8, PLS, XSPF, WPL and ASX, and writing M3U8."""

import math
import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from string import punctuation
from urllib.parse import quote

from analysis.errors import FileError
from player.files import playlist_formats
from player.files.locations import Locator, absolute, is_web_address
from player.files.outputs import write_output
from player.files.tags import Tags
from player.files.text_files import read_text
from player.text import readable

_LARGEST_BYTES = 64 << 20  # 100,000 tracks in XML take half of this
_NEEDS_ESCAPES = re.compile("[\x00-\x1f\x85\u2028\u2029\ud800-\udfff]|\\s$")
_MISREAD_START = re.compile(r"[#<\[~\s\ufeff]|[^/]*:")  # as a comment, markup, the home folder or a URL


@dataclass(frozen=True)
class PlaylistEntry:
    listed: playlist_formats.Listed
    path: Path | None  # None for a missing file or a web address

    @property
    def location(self) -> str:
        """As written, decoded."""
        return self.listed.location

    @property
    def title(self) -> str:
        return self.listed.title

    @property
    def is_web_address(self) -> bool:
        return is_web_address(self.location)


def read_playlist(path: Path) -> list[PlaylistEntry]:
    """Raise FileError when the file is unreadable or no playlist."""
    parse = partial(playlist_formats.parse, suffix=path.suffix.lower())
    try:
        text = read_text(path, _LARGEST_BYTES, screen=parse)
        listed = parse(text.content)
    except ValueError as error:
        raise FileError(path, error.args[0]) from error
    locator = Locator(absolute(path).parent, text.code_page)
    return [PlaylistEntry(each, locator.find(each.location)) for each in listed]


def write_m3u8(path: Path, entries: Iterable[tuple[Path | str, Tags]]) -> None:
    """Files under the playlist's folder get relative paths, so that the folder can move as a whole.

    Text in place of a path is an address.
    """
    folder = absolute(path).parent
    lines = ["#EXTM3U"]
    for file, tags in entries:
        name = " - ".join(filter(None, (tags.artist, tags.title)))
        seconds = round(tags.duration) if 0 < tags.duration < math.inf else -1
        location = quote(file, punctuation) if isinstance(file, str) else _location(absolute(file), folder)
        lines += [f"#EXTINF:{seconds},{readable(' '.join(name.split()))}", location]
    write_output(path, "".join(f"{line}\n" for line in lines).encode())


def _location(file: Path, folder: Path) -> str:
    if _NEEDS_ESCAPES.search(str(file)):
        return file.as_uri()
    if not file.is_relative_to(folder):
        return str(file)
    relative = file.relative_to(folder).as_posix()
    return f"./{relative}" if _MISREAD_START.match(relative) else relative
