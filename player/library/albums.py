"""Decides which tracks are one album.

A track's first key comes from its own tags and folder. Where tracks of one album name then disagree, or two
claim one place, `regroup` looks at them together.
"""

import json
import os
import re
from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterable
from functools import lru_cache
from typing import NamedTuple

from player.files.naming_habits import without_disc
from player.library.search import fold, sort_key
from player.library.storage import Storage

NO_ALBUM = b"\xff"  # follows every name, so the index gives the order
VARIOUS = "various artists"
PLACES_A_DISC = 1_000_000

_VARIOUS_NAMES = (VARIOUS, "various", "va", "v.a.", "v/a")
_GUEST = re.compile(r"[\s(\[]+(feat|ft|featuring|with)\b.*|\s*[;,/&].*", re.DOTALL)


class _Track(NamedTuple):
    id: int
    album_key: bytes
    album_name: str
    folder: bytes
    artist: str
    album_artist: str
    compilation: int
    year: int
    place: int

    @property
    def owner(self) -> str:
        """Empty unless its tags say whose album it is."""
        return owner_of(self.album_artist, bool(self.compilation))

    @property
    def lead(self) -> str:
        return _GUEST.sub("", fold(self.artist))


def owner_of(album_artist: str, compilation: bool) -> str:
    owner = fold(album_artist)
    return VARIOUS if owner in _VARIOUS_NAMES or (compilation and not owner) else owner


@lru_cache(maxsize=256)
def first_key(sort_name: str, owner: str, folder: bytes) -> bytes:
    return b"\0".join((sort_key(sort_name).encode(), sort_key(owner).encode(), _home(folder)))


def is_various(key: bytes) -> bool:
    return key.split(b"\0")[1] == VARIOUS.encode()


def regroup(storage: Storage) -> None:
    """For the album names that have tracks which were read since the last scan ended."""
    names = storage.read(
        """SELECT album_name FROM tracks NOT INDEXED WHERE failure IS NULL AND album_name != ''
        GROUP BY album_name HAVING NOT min(settled)
        AND (min(album_key) != max(album_key) OR count(DISTINCT place) < count(*))"""
    )
    if not names:
        return
    rows = storage.read(
        f"""SELECT {", ".join(_Track._fields)} FROM tracks NOT INDEXED
        WHERE failure IS NULL AND album_name IN (SELECT value FROM json_each(?)) ORDER BY folder, place""",
        [json.dumps([name for (name,) in names])],
    )
    changes = []
    for namesakes in _grouped(map(_Track._make, rows), lambda track: track.album_name):
        sort_name = min(track.album_key.partition(b"\0")[0] for track in namesakes)
        keys: Counter[bytes] = Counter()
        for album in _albums(namesakes):
            owner = sort_key(_owner_of_all(album)).encode()
            year = b"%04d" % min(_years(album), default=0)
            key = b"\0".join((sort_name, owner, year, min(_home(track.folder) for track in album)))
            keys[key] += 1
            key += b"\0%d" % keys[key]
            changes += [(key, track.id) for track in album if track.album_key != key]
    storage.write(
        lambda connection: connection.executemany("UPDATE tracks SET album_key = ? WHERE id = ?", changes)
    )


def _albums(namesakes: list[_Track]) -> list[list[_Track]]:
    """An album may be spread over folders, if it is one artist's and no place in it is taken twice."""
    albums: dict[str, list[list[_Track]]] = defaultdict(list)
    for together in _grouped(namesakes, lambda track: _home(track.folder)):
        earlier = {owner: list(each) for owner, each in albums.items()}
        for piece in _divided(together):
            owner = _owner_of_all(piece)
            is_mixed = owner == VARIOUS and not any(track.owner for track in piece)
            fitting = [
                each for each in earlier.get(owner, ()) if owner and not is_mixed and _fit(each, piece, owner)
            ]
            if fitting:
                max(fitting, key=lambda each: bool(_years(each) & _years(piece))).extend(piece)
            else:
                albums["" if is_mixed else owner].append(piece)
    return [album for each in albums.values() for album in each]


def _divided(together: list[_Track]) -> list[list[_Track]]:
    """Tracks that lie together are one album, unless they name two owners or their numbers collide."""
    owners = {track.owner for track in together} - {""}
    artists = _grouped(together, lambda track: track.owner or track.lead)
    are_two_records = len(artists) > 1 and all(each[1:] and len(_years(each)) == 1 for each in artists)
    are_two_records = are_two_records and len(_years(together)) == len(artists) and len(artists) < 3
    collide = _collisions(together) > sum(map(_collisions, artists))
    most_collide = collide and 2 * _collisions(together) >= len(together) // max(2, len(artists))
    pieces = artists if owners - {min(owners, default="")} or most_collide or are_two_records else [together]
    divided = []
    for piece in pieces:
        years = _grouped(piece, lambda track: track.year)
        divided += years if _collisions(piece) and not any(map(_collisions, years)) else [piece]
    return divided


def _fit(album: list[_Track], piece: list[_Track], owner: str) -> bool:
    years, others = _years(album), _years(piece)
    is_one_year = owner == VARIOUS or not (years and others) or bool(years & others)
    return is_one_year and set(_places(album)).isdisjoint(_places(piece))


def _owner_of_all(tracks: list[_Track]) -> str:
    leads = {track.lead for track in tracks}
    return max(track.owner for track in tracks) or (leads.pop() if len(leads) == 1 else VARIOUS)


def _places(tracks: list[_Track]) -> list[int]:
    return [track.place for track in tracks if track.place % PLACES_A_DISC]


def _collisions(tracks: list[_Track]) -> int:
    return len(places := _places(tracks)) - len(set(places))


def _years(tracks: list[_Track]) -> set[int]:
    return {track.year for track in tracks if track.year}


def _grouped(tracks: Iterable[_Track], key_of: Callable[[_Track], Hashable]) -> list[list[_Track]]:
    groups = defaultdict(list)
    for track in tracks:
        groups[key_of(track)].append(track)
    return list(groups.values())


@lru_cache(maxsize=256)
def _home(folder: bytes) -> bytes:
    """The same for the folders of an album's discs."""
    parent, name = os.path.split(folder)
    rest, disc = without_disc(os.fsdecode(name))
    return folder if not disc else os.path.join(parent, os.fsencode(rest)) if rest else parent  # noqa: PTH118 (bytes)
