"""Reads files' tags into rows of the tracks table. It opens no library, so a worker process can do it."""

import os
import re
from collections.abc import Sequence
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

from analysis.errors import FileError
from player.files.cue_sheets import sheet_beside
from player.files.naming_habits import without_disc
from player.files.suffixes import VIDEO_SUFFIXES
from player.files.tags import Tags, read_folder, read_tracks
from player.library.albums import NO_ALBUM, PLACES_A_DISC, VARIOUS, first_key, owner_of
from player.library.audio_samples import take_audio_sample
from player.library.scanned_files import HIDDEN, Row
from player.library.search import fold, sort_key, storable
from player.library.tracks import NO_ARTIST, path_from

# Path, folder, stamp, inode, size, and the stamps of the folder's cue sheets, as the table has them
File = tuple[bytes, bytes, str, str, int, str]

_SEPARATOR = os.sep.encode()
_LEADING_NUMBER = re.compile(rb"[0-9]{1,4}(?![0-9])")
_PLACES_A_SIDE = 10_000
_SILENT_VIDEO = "it holds no audio"


class UnreadFolder(NamedTuple):
    files: list[File]
    neighbours: list[bytes]  # unchanged files, which are evidence of the code page as in a first scan
    code_page: str | None
    sheets: list[Path]  # the folder's cue sheets


def read_rows(folders: Sequence[UnreadFolder]) -> list[Row]:
    rows: list[Row] = []
    for files, neighbours, code_page, sheets in folders:
        paths = [path_from(file[0]) for file in files]
        read = read_folder(paths, code_page)
        if neighbours and not code_page and any(_may_be_guessed(tags) for tags, _ in read):
            read = read_folder([*paths, *map(path_from, neighbours)])
        for file, path, (tags, raw) in zip(files, paths, read, strict=False):
            if isinstance(tags, FileError):
                rows.append(failure_row(file, tags))
                continue
            tracks = read_tracks(path, raw, tags, sheet_beside(path, sheets, code_page) if sheets else None)
            is_divided = len(tracks) > 1
            hidden = HIDDEN if is_divided or raw.is_clip else None
            rows.append(_row(file, file[0], tags, take_audio_sample(file[0], file[4]), hidden))
            if is_divided and not raw.is_clip:
                rows += [_row(file, os.fsencode(part.path), each, b"", None) for part, each in tracks]
    return rows


def failure_row(file: File, error: FileError) -> Row:
    path = path_from(file[0])
    if error.may_pass:  # with no inode, the next scan reads it again
        file = (*file[:3], "", *file[4:])
    is_no_song = error.cause == _SILENT_VIDEO and path.suffix.lower() in VIDEO_SUFFIXES
    return _row(file, file[0], Tags.from_name(path), b"", HIDDEN if is_no_song else storable(error.cause))


def _may_be_guessed(tags: Tags | FileError) -> bool:
    return isinstance(tags, Tags) and not (tags.title + tags.artist + tags.album).isascii()


def _row(file: File, path: bytes, tags: Tags, excerpt: bytes, failure: str | None) -> Row:
    """In the order of scanned_files.COLUMNS."""
    whole, folder, *found = file
    title, (title_sort, artist_sort, album_sort) = storable(tags.title), tags.sort_names
    shared = _shared(
        folder,
        tags.artist,
        tags.artists,
        tags.album,
        tags.album_artist,
        tags.genre,
        tags.compilation,
        artist_sort,
        album_sort,
    )
    disc = shared.disc or tags.disc  # each disc's tags often say "1"
    name = whole.rpartition(_SEPARATOR)[2]
    return (
        *(path, None if path == whole else whole, folder, *found, excerpt, failure),
        *(f"{fold(title)}\n{shared.search}", sort_key(storable(title_sort) or title)),
        *(
            max(disc, 1) * PLACES_A_DISC + _place_on_disc(tags, name),
            name.rpartition(b".")[2].lower().decode("ascii", "replace"),
        ),
        *(title, tags.duration, tags.track, disc, tags.year, tags.side),
        *(tags.track_gain_db, tags.album_gain_db, tags.peak),
        *shared.columns,
    )


class _Shared(NamedTuple):
    search: str
    disc: int  # by the folder's name or the album's
    columns: Row


@lru_cache(maxsize=16)
def _shared(
    folder: bytes,
    artist: str,
    artists: tuple[str, ...],
    album: str,
    album_artist: str,
    genre: str,
    compilation: bool,
    artist_sort: str,
    album_sort: str,
) -> _Shared:
    """What an album's tracks have in common is worked out once."""
    artist, names, album, album_artist, genre, artist_sort, album_sort = map(
        storable, (artist, "\n".join(artists), album, album_artist, genre, artist_sort, album_sort)
    )
    name, disc = without_disc(album)
    name, disc = (name, disc) if name else (album, 0)
    owner = owner_of(album_artist, compilation)
    keys = dict.fromkeys([*fold(names).split("\n"), *[owner] * (owner not in ("", VARIOUS))])
    artist_keys = "\n".join(
        ["", *(filter(None, keys) if any(keys) else keys), ""]
    )  # a line break each side of each
    album_key = first_key(album_sort or name, owner or artist, folder) if album else NO_ALBUM
    return _Shared(
        fold(f"{artist}\n{album}\n{album_artist}" + (f"\n{names}" if artists[1:] else "")),
        without_disc(os.fsdecode(folder.rpartition(_SEPARATOR)[2]))[1] or disc,
        (
            *(artist, names, album, album_artist, genre, compilation),
            *(sort_key(artist_sort or artist) or NO_ARTIST, artist_keys, album_key, fold(name), fold(genre)),
        ),
    )


def _place_on_disc(tags: Tags, file_name: bytes) -> int:
    if tags.side:
        return (ord(tags.side[0]) - ord("A") + 1) * _PLACES_A_SIDE + int(tags.side[1:] or 0)
    return tags.track or (int(number[0]) if (number := _LEADING_NUMBER.match(file_name)) else 0)
