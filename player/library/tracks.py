"""Finding, sorting and grouping the library's tracks."""

import json
import os
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Literal

from analysis.errors import FileError
from player.files.tags import Tags, read_tags
from player.files.web_song import WebSong
from player.library.kept_web_songs import KeptWebSongs
from player.library.search import fold, matching
from player.library.storage import Storage
from player.text import readable

GroupKind = Literal["artist", "album", "folder"]
Sort = Literal["title", "artist", "album", "duration", "plays", "path"]

TAG_COLUMNS = (
    *("title", "artist", "album", "duration", "album_artist", "track", "disc", "year"),
    *("track_gain_db", "album_gain_db", "peak"),
)
# The keys of a track with no artist or album. They follow every name, so the index gives the order.
NO_ARTIST, NO_ALBUM = "\U0010ffff", b"\xff"
_PLAYS = "coalesce((SELECT plays FROM songs WHERE songs.sound = tracks.sound), 0)"
_FAVOURITE = "sound IN (SELECT sound FROM songs WHERE favourite)"
_ORDERS = {  # the leading term, which `descending` turns round, and the terms that break its ties
    "title": ("title_key", "id"),
    "artist": ("artist_key", "album_key, disc, track, id"),
    "album": ("album_key", "disc, track, id"),
    "duration": ("duration", "id"),
    "plays": (_PLAYS, "id"),
    "path": ("path", "id"),
}
_UNNAMED = {"artist": f"artist_key = '{NO_ARTIST}'", "album": f"album_key = x'{NO_ALBUM.hex()}'"}
_GROUP_COLUMNS = {"artist": "artist_key", "album": "album_key", "folder": "folder"}


@dataclass(frozen=True)
class Group:
    kind: GroupKind
    key: str | bytes
    name: str
    detail: str  # an album's artist, or a folder's parent
    count: int
    sample: Path  # one of its tracks, for the cover


@dataclass(frozen=True)
class Query:
    words: str = ""
    group: Group | None = None
    favourites: bool = False
    outsiders: bool = False  # favourites that the library lacks follow the rest
    sort: Sort = "artist"
    descending: bool = False


@dataclass(frozen=True)
class Track:
    id: int  # 0 or less for a song that is not in the library
    path: Path
    tags: Tags
    missing: bool
    sound: str | None  # None until the file's audio has been read
    plays: int
    favourite: bool
    web: WebSong | None = None


def path_from(stored: bytes) -> Path:
    return Path(os.fsdecode(stored))


class Tracks:
    """A file that failed is not among the tracks. It is in `failures` until it changes."""

    def __init__(self, storage: Storage, web_songs: KeptWebSongs) -> None:
        self._storage, self._web_songs = storage, web_songs
        self._outsiders: dict[int, Track] = {}  # as last found
        self._outsider_ids: dict[str, int] = {}  # by sound

    def find(self, query: Query) -> list[int]:
        condition, words = matching(query.words)
        parameters: list[str | bytes] = [*words]
        if query.group:
            condition += f" AND {_GROUP_COLUMNS[query.group.kind]} = ?"
            parameters.append(query.group.key)
        if query.favourites:
            condition += f" AND {_FAVOURITE}"
        leading, ties = _ORDERS[query.sort]
        order = f"{leading} {'DESC' if query.descending else 'ASC'}, {ties}"
        if query.descending and query.sort in _UNNAMED:  # they stay last
            order = f"{_UNNAMED[query.sort]}, {order}"
        rows = self._storage.read(f"SELECT id FROM tracks WHERE {condition} ORDER BY {order}", parameters)
        return [row[0] for row in rows] + (self._find_outsiders(words) if query.outsiders else [])

    def get(self, ids: Sequence[int]) -> list[Track]:
        """In the order given. Unknown ids are left out."""
        rows = self._storage.read(
            f"""SELECT id, tracks.path, missing, sound, plays, favourite,
                {", ".join(f"tracks.{column}" for column in TAG_COLUMNS)}
            FROM tracks LEFT JOIN songs USING (sound) WHERE id IN (SELECT value FROM json_each(?))""",
            [json.dumps(list(ids))],
        )
        found = self._outsiders | {row[0]: _track(*row) for row in rows}
        return [found[each] for each in ids if each in found]

    def outsider(self, path: Path, sound: str | None) -> Track:
        """A song that the library does not hold. Its file is read."""
        rows = self._storage.read("SELECT plays, favourite FROM songs WHERE sound = ?", (sound,))
        plays, favourite = rows[0] if rows else (0, False)
        if web := self._web_songs.at(path):
            path = web.path_in(self._web_songs.downloads)  # the home folder may have moved
            return Track(0, path, web.tags_with(path), False, sound, plays, bool(favourite), web)
        missing = not os.path.isfile(path)  # noqa: PTH113 (Path.is_file raises when permission is denied)
        return Track(0, path, read_tags(path), missing, sound, plays, bool(favourite))

    def with_sounds(self, sounds: Sequence[str]) -> list[Track]:
        """Those that are present come first."""
        sql = "SELECT id FROM tracks WHERE sound IN (SELECT value FROM json_each(?)) ORDER BY missing, +path"
        return self.get([row[0] for row in self._storage.read(sql, [json.dumps(list(sounds))])])

    def sounds(self) -> set[str]:
        """Missing tracks' too, since their drive may come back."""
        return {row[0] for row in self._storage.read("SELECT sound FROM tracks WHERE sound IS NOT NULL")}

    def shared_sounds(self) -> list[str]:
        sql = "SELECT sound FROM tracks WHERE sound IS NOT NULL GROUP BY sound HAVING count(*) > 1"
        return [row[0] for row in self._storage.read(sql)]

    def groups(self, kind: GroupKind, words: str = "") -> list[Group]:
        """The groups of the tracks that match, in order of name."""
        condition, parameters = matching(words)
        key = _GROUP_COLUMNS[kind]
        rows = self._storage.read(
            f"""SELECT {key}, count(*), max(artist), max(album), max(album_artist),
                min(artist_key) != max(artist_key), coalesce(min(iif(missing, NULL, path)), min(path))
            FROM tracks NOT INDEXED WHERE {condition} GROUP BY {key} ORDER BY {key}""",
            parameters,
        )
        groups = [_group(kind, *row) for row in rows]
        return sorted(groups, key=lambda group: fold(group.name)) if kind == "folder" else groups

    def forget(self, ids: Sequence[int]) -> int:
        """Remove those that are missing, and say how many. Marks, counts and playlists are kept."""
        sql = "DELETE FROM tracks WHERE missing AND id IN (SELECT value FROM json_each(?))"
        listed = json.dumps(list(ids))
        return self._storage.write(lambda connection: connection.execute(sql, [listed]).rowcount)

    def count(self) -> int:
        return int(self._storage.read("SELECT count(*) FROM tracks WHERE failure IS NULL")[0][0])

    def count_missing(self) -> int:
        return int(self._storage.read("SELECT count(*) FROM tracks WHERE missing AND +failure IS NULL")[0][0])

    def failures(self) -> list[FileError]:
        rows = self._storage.read(
            "SELECT path, failure FROM tracks WHERE failure IS NOT NULL AND NOT missing ORDER BY +path"
        )
        return [FileError(path_from(path), cause) for path, cause in rows]

    def _find_outsiders(self, words: list[str]) -> list[int]:
        rows = self._storage.read(
            """SELECT path, sound FROM songs WHERE favourite
            AND NOT EXISTS (SELECT 1 FROM tracks WHERE sound = songs.sound OR path = songs.path)"""
        )
        found = []
        for path, sound in rows:
            number = self._outsider_ids.setdefault(sound, -1 - len(self._outsider_ids))
            self._outsiders[number] = track = replace(self.outsider(path_from(path), sound), id=number)
            text = fold(f"{track.tags.artist}\n{track.tags.album}\n{track.tags.title}")
            found += [(text, number)] if all(word in text for word in words) else []
        return [number for _, number in sorted(found)]


def _track(
    number: int,
    path: bytes,
    missing: int,
    sound: str | None,
    plays: int | None,
    favourite: int | None,
    *tags: Any,
) -> Track:
    named = Tags(**dict(zip(TAG_COLUMNS, tags, strict=True)))
    return Track(number, path_from(path), named, bool(missing), sound, plays or 0, bool(favourite))


def _group(
    kind: GroupKind,
    key: str | bytes,
    count: int,
    artist: str,
    album: str,
    album_artist: str,
    artists_differ: int,
    path: bytes,
) -> Group:
    sample = path_from(path)
    if kind == "artist":
        name, detail = artist or "Unknown artist", ""
    elif kind == "album":
        name = album or "Unknown album"
        detail = (album and album_artist) or ("Various artists" if artists_differ else artist)
    else:
        name, detail = readable(sample.parent.name or sample.parent), readable(sample.parent.parent)
    return Group(kind, key, name, detail, count, sample)
