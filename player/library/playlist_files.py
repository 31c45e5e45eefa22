"""Playlist files."""

from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from player.library.atomic import write_whole
from player.library.reading.text_files import read_text, split_lines
from player.library.tags import Tags

PLAYLIST_SUFFIXES = frozenset({".m3u", ".m3u8", ".pls", ".xspf", ".wpl", ".asx", ".wax"})


@dataclass(frozen=True)
class PlaylistEntry:
    location: str
    path: Path | None
    title: str = ""


def read_playlist(path: Path) -> list[PlaylistEntry]:
    lines = [line for line in split_lines(read_text(path)) if line and not line.startswith("#")]
    return [
        PlaylistEntry(line, path.parent / line if (path.parent / line).is_file() else None) for line in lines
    ]


def write_m3u8(path: Path, entries: Iterable[tuple[Path, Tags]]) -> None:
    write_whole(path, "".join(["#EXTM3U\n", *(f"{file}\n" for file, _ in entries)]).encode())
