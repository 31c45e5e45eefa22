"""The library's albums, artists and folders."""

from collections import Counter
from dataclasses import dataclass
from pathlib import Path

from player.files.naming_habits import without_disc
from player.library.albums import NO_ALBUM, is_various
from player.library.search import fold, sort_key
from player.library.storage import Storage
from player.library.tracks import NO_ARTIST, Query, path_from


@dataclass(frozen=True, slots=True)
class Album:
    key: bytes
    name: str  # empty for the tracks that have no album
    artist: str
    is_various: bool
    year: int
    count: int
    seconds: float
    stored_sample: bytes

    @property
    def sample(self) -> Path:
        """One of its tracks, for the cover."""
        return path_from(self.stored_sample)


@dataclass(frozen=True, slots=True)
class Artist:
    key: str
    name: str  # empty for the tracks that have no artist
    count: int
    stored_sample: bytes

    @property
    def sample(self) -> Path:
        return path_from(self.stored_sample)


class Groups:
    """Each gives the groups of the tracks that a query finds, in order of name."""

    def __init__(self, storage: Storage) -> None:
        self._storage = storage
        self._all_albums: tuple[object, list[Album]] = (None, [])  # and the state of the library then

    def whole_albums(self, query: Query) -> list[Album]:
        """Those that hold a track which the query finds. Quicker than `albums` while nothing changes."""
        state = (self._storage.openings, self._storage.read("PRAGMA data_version"))
        if self._all_albums[0] != state:
            self._all_albums = (state, self.albums(Query()))
        if not query.search:
            return self._all_albums[1]
        condition, parameters = query.as_sql()
        found = {
            key
            for (key,) in self._storage.read(
                f"SELECT DISTINCT album_key FROM tracks WHERE {condition}", parameters
            )
        }
        return [album for album in self._all_albums[1] if album.key in found]

    def albums(self, query: Query) -> list[Album]:
        condition, parameters = query.as_sql()
        rows = self._storage.read(
            # With one min(), SQLite takes the other columns from that row: a track that is there.
            f"""SELECT album_key, album, iif(album_artist != '', album_artist, artist), year, count(*),
                total(duration), path, min(missing)
            FROM tracks NOT INDEXED WHERE {condition} GROUP BY album_key ORDER BY album_key""",
            parameters,
        )
        return [
            Album(key, without_disc(name)[0] or name, artist, is_various(key), year, count, seconds, path)
            if key != NO_ALBUM
            else Album(key, "", "", False, 0, count, seconds, path)
            for key, name, artist, year, count, seconds, path, _ in rows
        ]

    def artists(self, query: Query) -> list[Artist]:
        """A track counts for each of its artists, and for its album's."""
        condition, parameters = query.as_sql()
        rows = self._storage.read(
            f"""SELECT artist_keys, artists, album_artist, artist_key, count(*), path, min(missing)
            FROM tracks NOT INDEXED WHERE {condition} GROUP BY artist_keys ORDER BY count(*) DESC""",
            parameters,
        )
        counts: Counter[str] = Counter()
        firsts: dict[str, tuple[str, bytes]] = {}
        orders = {"": NO_ARTIST}
        for joined_keys, names, album_artist, order, count, sample, _ in rows:
            spellings = {fold(name): name for name in (album_artist, *names.split("\n"))}
            for key in (keys := joined_keys[1:-1].split("\n")):
                counts[key] += count
                firsts.setdefault(key, (spellings.get(key, key), sample))
            if not keys[1:]:  # so that a sort-name tag counts
                orders.setdefault(keys[0], order)
        artists = [Artist(key, name, counts[key], sample) for key, (name, sample) in firsts.items()]
        return sorted(artists, key=lambda artist: orders.get(artist.key) or sort_key(artist.name))

    def folders(self, query: Query) -> list[bytes]:
        condition, parameters = query.as_sql()
        sql = f"SELECT DISTINCT folder FROM tracks NOT INDEXED WHERE {condition}"
        return [folder for (folder,) in self._storage.read(sql, parameters)]
