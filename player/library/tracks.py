"""Finding and sorting the library's tracks."""

import json
import os
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Literal

from analysis.errors import FileError
from analysis.parts import file_of
from player.files.tags import Tags, read_tags
from player.files.web_song import WebSong
from player.library.albums import NO_ALBUM
from player.library.kept_web_songs import KeptWebSongs
from player.library.search import fold, matching
from player.library.search_syntax import PLAYS, parse_search
from player.library.storage import Storage

Sort = Literal[
    "artist",
    "album",
    "title",
    "duration",
    "plays",
    "path",
    "track",
    "year",
    "genre",
    "tempo",
    "added",
    "format",
    "chorus",
    "folder",
]

NO_ARTIST = "\U0010ffff"  # the key of a track with none. It follows every name, so the index gives the order
_TAG_COLUMNS = (
    *("title", "artist", "album", "duration", "album_artist", "track", "disc", "year"),
    *("track_gain_db", "album_gain_db", "peak", "genre", "side"),
)
_FAVOURITE = "sound IN (SELECT sound FROM songs WHERE favourite)"
_IN_ALBUMS = "album_key, place, id"
_ORDERS = {  # the leading term, which `descending` turns round; what breaks its ties; what stays last
    "title": ("title_key", "id", ""),
    "artist": ("artist_key", _IN_ALBUMS, f"artist_key = '{NO_ARTIST}'"),
    "album": ("album_key", "place, id", f"album_key = x'{NO_ALBUM.hex()}'"),
    "duration": ("duration", "id", ""),
    "plays": (PLAYS, "id", ""),
    "path": ("path", "id", ""),
    "folder": ("folder", "album_name, place, id", ""),
    "track": ("place", "id", ""),
    "year": ("year", _IN_ALBUMS, "NOT year"),
    "genre": ("genre_key", _IN_ALBUMS, "genre_key = ''"),
    "tempo": ("tempo", "id", "tempo IS NULL"),
    "added": ("added", _IN_ALBUMS, ""),
    "format": ("format", _IN_ALBUMS, ""),
    "chorus": ("chorus_s", "id", "coalesce(chorus_s, -1) < 0"),
}


@dataclass(frozen=True)
class Query:
    words: str = ""  # plain ones
    search: str = ""  # in the syntax of search_syntax.py
    album: bytes | None = None  # a key, as is `artist`
    artist: str | None = None
    folder: bytes | None = None  # and all below it
    favourites: bool = False
    outsiders: bool = False  # favourites that the library lacks follow the rest
    sort: Sort = "artist"
    descending: bool = False

    def as_sql(self) -> tuple[str, list[Any]]:
        """A condition and its parameters. Raises BadSearch."""
        search, prefix = parse_search(self.search), as_prefix(self.folder or b"")
        terms: list[tuple[str, Sequence[Any]]] = [matching(self.words), (search.condition, search.parameters)]
        terms += [("album_key = ?", [self.album])] * (self.album is not None)
        terms += [("instr(artist_keys, ?)", [f"\n{self.artist}\n"])] * (self.artist is not None)
        terms += [("path > ? AND path < ?", [prefix, prefix[:-1] + bytes([prefix[-1] + 1])])] * (
            self.folder is not None
        )
        terms += [(_FAVOURITE, [])] * self.favourites
        return " AND ".join(term for term, _ in terms), [value for _, values in terms for value in values]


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
    album_key: bytes | None = None
    added: int = 0  # seconds since 1970
    tempo: float | None = None
    chorus_s: float | None = None  # when the first one comes


def path_from(stored: bytes) -> Path:
    return Path(os.fsdecode(stored))


def as_prefix(folder: bytes) -> bytes:
    """What the path of everything under the folder starts with."""
    return folder.rstrip(os.sep.encode()) + os.sep.encode()


class Tracks:
    """A file that failed is not among the tracks. It is in `failures` until it changes."""

    def __init__(self, storage: Storage, web_songs: KeptWebSongs) -> None:
        self._storage, self._web_songs = storage, web_songs
        self._outsiders: dict[int, Track] = {}  # as last found
        self._outsider_ids: dict[str, int] = {}  # by sound

    def find(self, query: Query) -> list[int]:
        """Raises BadSearch."""
        condition, parameters = query.as_sql()
        leading, ties, last = _ORDERS[query.sort]
        order = f"{leading} {'DESC' if query.descending else 'ASC'}, {ties}"
        if last and (query.descending or query.sort not in ("artist", "album")):
            order = f"{last}, {order}"
        # Any other order would visit the table once for each entry of that index.
        table = "tracks" if query.sort == "artist" else "tracks NOT INDEXED"
        # As one row, since each row would wait for Python's lock. SQLite keeps a subquery's order for this.
        sql = f"SELECT json_group_array(id) FROM (SELECT id FROM {table} WHERE {condition} ORDER BY {order})"
        ids: list[int] = json.loads(self._storage.read(sql, parameters)[0][0])
        search = parse_search(query.search)
        return ids + (self._find_outsiders(search.words) if query.outsiders and not search.has_fields else [])

    def at(self, path: Path) -> Track | None:
        rows = self._storage.read(
            "SELECT id FROM tracks WHERE path = ? AND +failure IS NULL", (os.fsencode(path),)
        )
        return next(iter(self.get([row[0] for row in rows])), None)

    def get(self, ids: Sequence[int]) -> list[Track]:
        """In the order given. Unknown ids are left out."""
        rows = self._storage.read(
            f"""SELECT id, tracks.path, missing, sound, plays, favourite,
                album_key, added, tempo, chorus_s, artists,
                {", ".join(f"tracks.{column}" for column in _TAG_COLUMNS)}
            FROM tracks LEFT JOIN songs USING (sound) WHERE id IN (SELECT value FROM json_each(?))""",
            [json.dumps(list(ids))],
        )
        found = self._outsiders | {row[0]: _track(row) for row in rows}
        return [found[each] for each in ids if each in found]

    def outsider(self, path: Path, sound: str | None) -> Track:
        """A song that the library does not hold. Its file is read."""
        rows = self._storage.read("SELECT plays, favourite FROM songs WHERE sound = ?", (sound,))
        plays, favourite = rows[0] if rows else (0, False)
        if web := self._web_songs.at(path):
            path = web.path_in(self._web_songs.downloads)  # the home folder may have moved
            return Track(0, path, web.tags_with(path), False, sound, plays, bool(favourite), web)
        missing = not os.path.isfile(file_of(path))  # noqa: PTH113 (Path.is_file raises when permission is denied)
        return Track(0, path, read_tags(path), missing, sound, plays, bool(favourite))

    def with_sounds(self, sounds: Sequence[str]) -> list[Track]:
        """Those that are present come first."""
        sql = """SELECT id FROM tracks WHERE sound IN (SELECT value FROM json_each(?)) AND +failure IS NULL
            ORDER BY missing, +path"""
        return self.get([row[0] for row in self._storage.read(sql, [json.dumps(list(sounds))])])

    def sounds(self) -> set[str]:
        """Missing tracks' too, since their drive may come back."""
        return {
            row[0]
            for row in self._storage.read(
                "SELECT sound FROM tracks WHERE sound IS NOT NULL AND +failure IS NULL"
            )
        }

    def shared_sounds(self) -> list[str]:
        sql = "SELECT sound FROM tracks WHERE sound IS NOT NULL GROUP BY sound HAVING count(*) > 1"
        return [row[0] for row in self._storage.read(sql)]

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
            "SELECT path, failure FROM tracks WHERE failure != '' AND NOT missing ORDER BY +path"
        )
        return [FileError(path_from(path), cause) for path, cause in rows]

    def _find_outsiders(self, words: list[str]) -> list[int]:
        rows = self._storage.read(
            """SELECT path, sound FROM songs WHERE favourite
            AND NOT EXISTS (SELECT 1 FROM tracks WHERE sound = songs.sound AND +failure IS NULL)"""
        )
        found = []
        for path, sound in rows:
            number = self._outsider_ids.setdefault(sound, -1 - len(self._outsider_ids))
            self._outsiders[number] = track = replace(self.outsider(path_from(path), sound), id=number)
            text = fold(f"{track.tags.artist}\n{track.tags.album}\n{track.tags.title}")
            found += [(text, number)] if all(word in text for word in words) else []
        return [number for _, number in sorted(found)]


def _track(row: Sequence[Any]) -> Track:
    number, path, missing, sound, plays, favourite, album_key, added, tempo, chorus_s, artists, *values = row
    tags = Tags(
        **dict(zip(_TAG_COLUMNS, values, strict=True)), artists=tuple(filter(None, artists.split("\n")))
    )
    return Track(
        *(number, path_from(path), tags, bool(missing), sound, plays or 0, bool(favourite)),
        album_key=None if album_key == NO_ALBUM else album_key,
        added=added,
        tempo=tempo,
        chorus_s=None if chorus_s == -1 else chorus_s,
    )
