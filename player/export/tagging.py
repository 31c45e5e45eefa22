"""Tags and covers in the shapes that containers want, and the signature by which our clips are known."""

import base64
import io
import re
import struct
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import av

from analysis.audio.container import open_container
from analysis.errors import FileError
from player.export.pictures import LARGEST_SIDE_PX, shrunk
from player.files.tags import Tags

_SIGNED = re.compile(r"Climax Player clip \[(\w*):(\w*)\]")
_PICTURE_TYPES = {b"\xff\xd8\xff": "jpeg", b"\x89PNG": "png"}
_LARGEST_COVER_BYTES = 12 << 20  # a FLAC block holds 16 MiB
_FRONT_COVER = 3
_ID3_FRAMES = {
    "title": b"TIT2",
    "artist": b"TPE1",
    "album": b"TALB",
    "album_artist": b"TPE2",
    "track": b"TRCK",
    "disc": b"TPOS",
    "date": b"TYER",
}


@dataclass(frozen=True)
class Signature:
    """Kept in the clip's comment, so that a batch needs no list of what it has done."""

    owner: str = ""  # a digest of the source's path; empty for a clip that no batch made
    recipe: str = ""  # a digest of all that decides the clip's content

    def __str__(self) -> str:
        return f"Climax Player clip [{self.owner}:{self.recipe}]"


@dataclass(frozen=True)
class Cover:
    data: bytes
    kind: str  # "jpeg" or "png"
    width: int
    height: int


def signature_of(path: Path) -> Signature | None:
    """None unless the file is one of our clips."""
    with suppress(FileError), open_container(path) as container:
        for metadata in (container.metadata, container.streams.audio[0].metadata):
            for value in metadata.values():
                if match := _SIGNED.fullmatch(value):
                    return Signature(*match.groups())
    return None


def metadata_of(tags: Tags, signature: Signature) -> dict[str, str]:
    """By FFmpeg's names. ReplayGain is left out: it describes the whole song."""
    values = {
        "title": tags.title,
        "artist": tags.credit,
        "album": tags.album,
        "album_artist": tags.album_artist,
        "genre": tags.genre,
        "track": tags.track,
        "disc": tags.disc,
        "date": tags.year,
        "comment": signature,
    }
    return {name: str(value).encode(errors="replace").decode() for name, value in values.items() if value}


def usable_cover(data: bytes | None) -> Cover | None:
    """A damaged picture costs the clip its cover, and no more."""
    cover = _as_it_is(data) if data else None
    if data and (
        not cover or len(data) > _LARGEST_COVER_BYTES or max(cover.width, cover.height) > LARGEST_SIDE_PX
    ):
        return _as_it_is(shrunk(data) or b"")
    return cover


def _as_it_is(data: bytes) -> Cover | None:
    for magic, kind in _PICTURE_TYPES.items():
        if data.startswith(magic):
            with suppress(av.FFmpegError), av.open(io.BytesIO(data), "r", format=f"{kind}_pipe") as picture:
                stream = picture.streams.video[0]
                return Cover(data, kind, stream.width, stream.height) if stream.width else None
    return None


def vorbis_picture(cover: Cover) -> str:
    """The value of METADATA_BLOCK_PICTURE."""
    mime = f"image/{cover.kind}".encode()
    head = struct.pack(">2I", _FRONT_COVER, len(mime)) + mime
    sizes = struct.pack(">6I", 0, cover.width, cover.height, 24, 0, len(cover.data))
    return base64.b64encode(head + sizes + cover.data).decode()


def id3_chunk(metadata: Mapping[str, str], cover: Cover | None) -> bytes:
    """For WAV, whose own tags have no picture and no stated encoding. FFmpeg does not write this chunk."""
    frames = [
        (frame, b"\1" + metadata[name].encode("utf-16"))
        for name, frame in _ID3_FRAMES.items()
        if name in metadata
    ]
    frames.append((b"COMM", b"\0eng\0" + metadata["comment"].encode()))
    if cover:
        frames.append((b"APIC", f"\0image/{cover.kind}\0{_FRONT_COVER:c}\0".encode() + cover.data))
    body = b"".join(name + struct.pack(">IH", len(data), 0) + data for name, data in frames)
    body += bytes(len(body) % 2)
    tag = b"ID3\3\0\0" + bytes(len(body) >> shift & 0x7F for shift in (21, 14, 7, 0)) + body
    return b"id3 " + struct.pack("<I", len(tag)) + tag
