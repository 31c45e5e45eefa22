"""Reads files' tags into rows of the tracks table. It opens no library, so a worker process can do it."""

import re
from collections.abc import Sequence
from operator import attrgetter
from typing import NamedTuple

from analysis.errors import FileError
from player.files.tags import Tags, read_folder_tags
from player.library.audio_samples import take_audio_sample
from player.library.scanned_files import Row
from player.library.search import fold, storable
from player.library.tracks import NO_ALBUM, NO_ARTIST, TAG_COLUMNS, path_from

File = tuple[bytes, bytes, str, str, int]  # path, folder, stamp, inode and size, as the table has them

_DISC_FOLDER = re.compile(rb"[/\\](cd|dis[ck])[ _-]*\d+[^/\\]*$", re.IGNORECASE)
_tag_values = attrgetter(*TAG_COLUMNS)


class UnreadFolder(NamedTuple):
    files: list[File]
    neighbours: list[bytes]  # unchanged files, which are evidence of the code page as in a first scan
    code_page: str | None


def read_rows(folders: Sequence[UnreadFolder]) -> list[Row]:
    rows: list[Row] = []
    for files, neighbours, code_page in folders:
        paths = [path_from(file[0]) for file in files]
        tags = read_folder_tags(paths, code_page)
        if neighbours and not code_page and any(map(_may_be_guessed, tags)):
            tags = read_folder_tags([*paths, *map(path_from, neighbours)])
        rows += map(row_of, files, tags)
    return rows


def _may_be_guessed(tags: Tags | FileError) -> bool:
    return isinstance(tags, Tags) and not (tags.title + tags.artist + tags.album).isascii()


def row_of(file: File, read: Tags | FileError) -> Row:
    path, folder, _, _, size = file
    if isinstance(read, FileError):
        tags, failure, excerpt = Tags.from_name(path_from(path)), storable(read.cause), b""
    else:
        tags, failure, excerpt = read, None, take_audio_sample(path, size)
    values = _tag_values(tags)
    text = f"{tags.title}\n{tags.artist}\n{tags.album}\n{tags.album_artist}"  # each is one line
    if (clean := storable(text)) != text:
        values = tuple(storable(value) if isinstance(value, str) else value for value in values)
    search = fold(clean)
    title, artist, album, album_artist = search.split("\n", 3)
    # With no album artist, it is the folder that keeps a compilation together and two "Greatest Hits" apart.
    owner = album_artist.encode() or _DISC_FOLDER.sub(b"", folder)
    album_key = album.encode() + b"\0" + owner if album else NO_ALBUM
    return (*file, excerpt, failure, search, title, artist or NO_ARTIST, album_key, *values)
