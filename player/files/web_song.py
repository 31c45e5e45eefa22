"""A song that lives at an address.

Everywhere else it goes by the path that it has, or will have, in the cache of downloads.
"""

import hashlib
import math
from dataclasses import asdict, dataclass, fields, replace
from pathlib import Path
from typing import Any

from analysis.limits import LONGEST_TAG
from player.files.addresses import is_http, joined, last_name, without_password
from player.files.file_names import safe_name
from player.files.playlist_formats import Listed
from player.files.tags import Tags, one_line, read_tags

_SUFFIX = ".download"  # no audio's, so that a scan which passes through the cache takes nothing
_LONGEST_STEM = 60  # characters; Windows limits a whole path
_LINKS = ("stream", "source", "page", "cover", "referer")
_TEXTS = ("title", "artist", "album", "stand_in_title")


@dataclass(frozen=True)
class WebSong:
    address: str  # of the audio, or of a page that holds this one song
    key: str = ""  # names it in the cache. It outlasts a signature in the address
    stream: str = ""  # where the audio was last found, if not at `address`
    source: str = ""  # the list, feed or page that named it
    name_in_source: str = ""
    page: str = ""  # for Open in Shop
    referer: str = ""
    title: str = ""
    artist: str = ""
    album: str = ""
    stand_in_title: str = ""  # gives way to the file's own tag
    cover: str = ""
    seconds: float = 0.0

    def __post_init__(self) -> None:
        """All of it is a server's text, so it is made safe here, once."""
        address = without_password(self.address)
        clean: dict[str, Any] = {"address": address, "key": self.key or key_of(address)}
        clean |= {
            name: without_password(link) if is_http(link := getattr(self, name)) else "" for name in _LINKS
        }
        for name in _TEXTS:
            clean[name] = one_line(getattr(self, name)[:LONGEST_TAG]).encode(errors="replace").decode()
        clean["seconds"] = float(self.seconds) if 0 < self.seconds < math.inf else 0.0
        for name, value in clean.items():
            object.__setattr__(self, name, value)

    @classmethod
    def listed(cls, listed: Listed, address: str, base: str = "") -> "WebSong":
        """From a playlist's entry, whose links are relative to `base`."""
        title, artist = listed.title, listed.artist
        if listed.has_joint_title and not artist and " - " in title:
            artist, _, title = title.partition(" - ")
        page, cover = (joined(base, link) for link in (listed.page, listed.cover))
        return cls(
            address,
            title=title,
            artist=artist,
            album=listed.album,
            page=page,
            cover=cover,
            seconds=listed.seconds,
        )

    def path_in(self, cache: Path) -> Path:
        return cache / self.key / (safe_name(self._stem[:_LONGEST_STEM]) + _SUFFIX)

    def tags_with(self, file: Path | None) -> Tags:
        """What the source says, and for the rest what the file does, if it is there."""
        own = Tags("")
        if file and file.exists():
            own = read_tags(file)
            is_named, is_whole = own.title != Tags.from_name(file).title, file.suffix == _SUFFIX
            own = replace(
                own, title=own.title if is_named else "", duration=own.duration if is_whole else 0.0
            )
        return replace(
            own,
            title=self.title or own.title or self.stand_in_title or one_line(self._stem),
            artist=self.artist or own.artist,
            artists=(self.artist,) if self.artist else own.artists,
            album=self.album or own.album,
            duration=own.duration or self.seconds,
        )

    def to_record(self) -> dict[str, Any]:
        return {name: value for name, value in asdict(self).items() if value}

    @classmethod
    def from_record(cls, record: object) -> "WebSong | None":
        """None if it is damaged."""
        if not isinstance(record, dict) or not is_http(record.get("address")):
            return None
        kinds = {field.name: int | float if field.name == "seconds" else str for field in fields(cls)}
        usable: dict[str, Any] = {
            name: value for name, value in record.items() if isinstance(value, kinds.get(name, ()))
        }
        song = cls(**usable)
        return song if song.key.isalnum() else None

    @property
    def _stem(self) -> str:
        name = last_name(self.address)
        stem, _, suffix = name.rpartition(".")
        return stem if stem and len(suffix) <= 4 else name


def key_of(address: str) -> str:
    return hashlib.sha256(address.partition("#")[0].encode(errors="replace")).hexdigest()[:24]


def key_at(path: Path) -> str | None:
    """The key of the web song that goes by this path, if the path is of that kind."""
    return path.parent.name if path.suffix == _SUFFIX else None
