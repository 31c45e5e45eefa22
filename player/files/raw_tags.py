"""Tags as they are stored: text whose code page is unknown stays bytes."""

import codecs
import os
import re
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import BinaryIO

from tinytag import TinyTag

from analysis.errors import FileError
from analysis.limits import LONGEST_TAG
from player.files.ape import read_ape
from player.files.code_pages import garbled
from player.files.text_files import regular_size

TEXT_FIELDS = ("title", "artist", "album", "albumartist")
_FIELDS = (*TEXT_FIELDS, "track", "disc", "year")
_GAIN_PREFIXES = ("replaygain_", "r128_")
_SYNONYMS = {
    "album artist": "albumartist",
    "album_artist": "albumartist",
    "author": "artist",
    "date": "year",
    "tracknumber": "track",
    "discnumber": "disc",
}
_STORED_NAMES = {  # in Vorbis comments, in ID3 frames, and in RIFF and AIFF chunks
    "title": re.compile(rb"(?i:title=)|TIT2|INAM|NAME"),
    "artist": re.compile(rb"(?i:artist=)|TPE1|IART|AUTH"),
    "album": re.compile(rb"(?i:album=)|TALB|IPRD"),
    "albumartist": re.compile(rb"(?i:albumartist=)|TPE2"),
}
_SEARCHED_BYTES = 1 << 17
_BUFFER_BYTES = 4096  # stating it spares each file a system call
_MOST_VALUES = 50  # of one field; only the first is used
_FOREIGN_SUFFIXES = (".aac", ".ape", ".tta", ".mpc", ".wv")  # behind an ID3 tag, tinytag takes them for MP3
_KEPT_BYTE = re.compile("[\udc80-\udcff]")


def _keep_bytes(data: bytes, errors: str = "strict") -> tuple[str, int]:
    return codecs.ascii_decode(data, "surrogateescape")


# tinytag takes a codec's name for the frames that claim Latin-1. This one tells them from Unicode frames.
_KEEP_BYTES = codecs.CodecInfo(codecs.ascii_encode, _keep_bytes, name="climax_kept_bytes")  # type: ignore[arg-type]
codecs.register({_KEEP_BYTES.name: _KEEP_BYTES}.get)


def _bound_repeated_fields() -> None:
    """tinytag compares each value of a field with all the earlier ones, so that a huge tag takes minutes."""
    add = getattr(TinyTag, "_set_other_field", None)

    def add_few(tag: TinyTag, name: str, value: str) -> None:
        if add and len(tag.other.get(name, ())) < _MOST_VALUES:
            add(tag, name, value)

    TinyTag._set_other_field = add_few  # type: ignore[assignment, method-assign]


_bound_repeated_fields()


@dataclass
class RawTags:
    values: dict[str, str | bytes] = field(default_factory=dict)
    duration: float = 0.0
    cover: bytes | None = None
    failure: FileError | None = None  # why it is no audio; it may have tags all the same

    def undecoded(self) -> list[bytes]:
        return [value for name in TEXT_FIELDS if isinstance(value := self.values.get(name), bytes)]


def read_raw(path: Path, *, duration: bool = True, cover: bool = False) -> RawTags:
    """FFmpeg is slower than tinytag, so it is asked only about files in which tinytag finds no sound."""
    raw = RawTags()
    try:
        size = regular_size(path)
        if not size:
            raise FileError(path, "the file is empty")
        with open(path, "rb", _BUFFER_BYTES) as file:  # noqa: PTH123 (quicker, for every file)
            recognised = _add_tinytag(raw, file, None, duration=duration, cover=cover)
            if not recognised:  # by its suffix, then: an MP3 may begin with rubbish
                _add_tinytag(raw, file, path, duration=False, cover=cover)
            _add_ape(raw, read_ape(file, size))
        needs_duration = duration and (raw.duration <= 0 or str(path).lower().endswith(_FOREIGN_SUFFIXES))
        if needs_duration or (cover and not recognised and not raw.cover):
            _add_ffmpeg(raw, path)
    except OSError as error:
        raw.failure = FileError.from_os(path, error)
    except FileError as error:
        raw.failure = error
    for name, value in raw.values.items():
        if len(value) > LONGEST_TAG:
            raw.values[name] = value[:LONGEST_TAG]
    _undo_garbling(raw)
    return raw


def _undo_garbling(raw: RawTags) -> None:
    texts = {
        name: text
        for name in TEXT_FIELDS
        if isinstance(text := raw.values.get(name), str) and not text.isascii()
    }
    if texts and (stored := garbled(texts.values())):
        raw.values |= {name: stored.get(text, text) for name, text in texts.items()}


def _add_tinytag(raw: RawTags, file: BinaryIO, name: Path | None, *, duration: bool, cover: bool) -> bool:
    try:
        file.seek(0)
        tag = TinyTag.get(name, file, duration=duration, image=cover, encoding=_KEEP_BYTES.name)
    except Exception:  # damaged tags fail in many ways, and none of them should keep a song from playing
        return False
    raw.duration = tag.duration or 0.0
    if cover and tag.images.any:
        raw.cover = tag.images.any.data
    for key in _FIELDS:
        if not (value := getattr(tag, key)):
            continue
        text = str(value).partition("\0")[0]  # ID3v1 leaves old text behind the end
        if not text.isascii() and _KEPT_BYTE.search(text):
            raw.values[key] = text.encode(errors="surrogateescape").strip()
        elif "\ufffd" in text and key in TEXT_FIELDS:
            raw.values[key] = _recover(file, key, text)
        elif text.strip():
            raw.values[key] = text
    for key, values in tag.other.items():
        if key.startswith(_GAIN_PREFIXES):
            raw.values[key] = values[0]
    return True


def _recover(file: BinaryIO, key: str, damaged: str) -> str | bytes:
    """tinytag loses the bytes of text that should be UTF-8 and is not. Find them by the field's name."""
    size = file.seek(0, os.SEEK_END)
    for start in (0, max(size - _SEARCHED_BYTES, 0)):
        file.seek(start)
        block = file.read(_SEARCHED_BYTES)
        for name in _STORED_NAMES[key].finditer(block):
            value = _value_at(block, name).partition(b"\0")[0]
            if value.decode(errors="replace") == damaged:
                return damaged if "\ufffd".encode() in value else value.strip()
    return damaged


def _value_at(block: bytes, name: re.Match[bytes]) -> bytes:
    start, end = name.span()
    if name[0].endswith(b"="):  # Vorbis: length, name, value
        return block[end : start + int.from_bytes(block[start - 4 : start], "little")]
    length = block[end : end + 4]
    last = end + 4 + min(int.from_bytes(length, "little"), int.from_bytes(length, "big"))
    if name[0].startswith(b"T"):  # ID3: name, length, two bytes of flags, encoding, value
        return block[end + 7 : last + 2]
    return block[end + 4 : last]


def _add_ape(raw: RawTags, items: dict[str, bytes]) -> None:
    for name, value in items.items():
        if name.startswith("cover art"):
            raw.cover = raw.cover or value.partition(b"\0")[2]  # after the picture's file name
        elif first := value.partition(b"\0")[0]:
            try:
                text: str | bytes = first.decode()
            except UnicodeDecodeError:  # version 1 had no encoding
                text = first
            raw.values.setdefault(_SYNONYMS.get(name, name), text)


def _add_ffmpeg(raw: RawTags, path: Path) -> None:
    import av  # late: most scans never need it, and it takes as long as reading a thousand files

    from analysis.audio.container import open_container
    from analysis.audio.refusals import why_unreadable

    with open_container(path) as container:
        if not container.streams.audio[0].sample_rate:  # FFmpeg went by the suffix, and found no frame
            raise FileError(path, why_unreadable(path))
        raw.duration = max(container.duration or 0, 0) / av.time_base
        for metadata in (container.metadata, container.streams.audio[0].metadata):
            for name, value in metadata.items():
                raw.values.setdefault(_SYNONYMS.get(name.lower(), name.lower()), value)
        pictures = [
            each for each in container.streams.video if each.disposition & each.disposition.attached_pic
        ]
        if pictures and not raw.cover:
            with suppress(av.FFmpegError, StopIteration):
                raw.cover = bytes(next(container.demux(pictures[0]))) or None
