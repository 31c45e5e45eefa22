"""Tags as they are stored: text whose code page is unknown stays bytes."""

import codecs
import re
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import BinaryIO

from tinytag import TinyTag

from analysis.errors import FileError
from analysis.limits import LONGEST_TAG
from analysis.short_wav import has_short_header
from player.files.ape import read_ape
from player.files.code_pages import garbled
from player.files.stored_fields import STORED_NAMES, flac_track_starts, recover, track_text
from player.files.text_files import regular_size

TEXT_FIELDS = ("title", "artist", "album", "albumartist")
_FIELDS = (*TEXT_FIELDS, "track", "disc", "year", "genre")
_GAIN_PREFIXES = ("replaygain_", "r128_")
_SPELLINGS = {  # as tinytag, FFmpeg and APE tags name them, for each format
    "albumartist": ("album artist", "album_artist", "_albumartist"),
    "artist": ("author",),
    "year": ("date",),
    "track": ("tracknumber", "part_number"),
    "disc": ("discnumber",),
    "compilation": ("tcmp", "tcp", "cpil", "iscompilation", "itunescompilation"),
    "titlesort": ("tsot", "tst", "sonm", "titlesortorder", "sort_name", "title-sort"),
    "artistsort": ("tsop", "tsp", "soar", "artistsortorder", "sort_artist", "artist-sort"),
    "albumsort": ("tsoa", "tsa", "soal", "albumsortorder", "sort_album", "album-sort"),
    "lyrics": ("unsyncedlyrics", "unsynced lyrics", "syncedlyrics", "uslt", "lyrics-eng", "lyrics-xxx"),
}
_SYNONYMS = {spelling: name for name, spellings in _SPELLINGS.items() for spelling in spellings}
_OTHER_FIELDS = {*_FIELDS, *_SPELLINGS, "more artists", "more genres"}
_LONG_FIELDS = ("lyrics", "cuesheet")
_CLIP = re.compile(r"Climax Player clip \[\w*:([0-9a-f]{20})?\]")  # a song cut from the radio is no clip
_BUFFER_BYTES = 4096  # stating it spares each file a system call
_MOST_VALUES = 50  # of one field
_FOREIGN_SUFFIXES = (".aac", ".ape", ".tta", ".mpc", ".wv")  # behind an ID3 tag, tinytag takes them for MP3
_KEPT_BYTE = re.compile("[\udc80-\udcff]")


def _keep_bytes(data: bytes, errors: str = "strict") -> tuple[str, int]:
    return codecs.ascii_decode(data, "surrogateescape")


# tinytag takes a codec's name for the frames that claim Latin-1. This one tells them from Unicode frames.
_KEEP_BYTES = codecs.CodecInfo(codecs.ascii_encode, _keep_bytes, name="climax_kept_bytes")  # type: ignore[arg-type]
codecs.register({_KEEP_BYTES.name: _KEEP_BYTES}.get)


def _bound_repeated_fields() -> None:
    """tinytag compares each value of a field with all the earlier ones, so that a huge tag takes minutes.

    The method is private, so pyproject.toml allows only the versions that are known to have it.
    """
    add = TinyTag._set_other_field

    def add_few(tag: TinyTag, name: str, value: str) -> None:
        if len(tag.other.get(name, ())) < _MOST_VALUES:
            add(tag, name, value)

    TinyTag._set_other_field = add_few  # type: ignore[assignment, method-assign]


_bound_repeated_fields()


@dataclass
class RawTags:
    values: dict[str, str | bytes] = field(default_factory=dict)
    long_texts: dict[str, str | bytes] = field(default_factory=dict)  # lyrics, and a cue sheet
    track_starts: list[tuple[int, float]] = field(default_factory=list)  # number and seconds, in a FLAC
    is_clip: bool = False  # one that the player saved
    duration: float = 0.0
    cover: bytes | None = None
    failure: FileError | None = None  # why it is no audio; it may have tags all the same

    def undecoded(self) -> list[bytes]:
        return [
            value for name in (*TEXT_FIELDS, "genre") if isinstance(value := self.values.get(name), bytes)
        ]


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
        if text.strip():
            raw.values[key] = _text_of(file, key, text)
    for key, values in tag.other.items():
        if key in ("artist", "genre"):  # the values after the first
            more = "\n".join(each for each in values if "\ufffd" not in each).replace("\0", "\n")
            raw.values[f"more {key}s"] = _text_of(file, "", more)
        else:  # of several lyrics, those that are timed
            value = max(values, key=lambda each: each.startswith("[")) if key == "lyrics" else values[0]
            _add_other(raw, key, _text_of(file, key, value))
    raw.is_clip |= bool(tag.comment and _CLIP.fullmatch(tag.comment))
    if tag.album and not tag.track and (text := track_text(file)):
        raw.values["track"] = text
    if tag.mime_type == "audio/flac" and tag.samplerate:
        raw.track_starts = [(number, sample / tag.samplerate) for number, sample in flac_track_starts(file)]
    elif duration and (
        not tag.channels
        or ((tag.mime_type or "").startswith("audio/wav") and has_short_header(file, tag.filesize))
    ):
        raw.duration = 0.0  # a silent video, or a wrong header: FFmpeg is asked
    return True


def _text_of(file: BinaryIO, key: str, text: str) -> str | bytes:
    if text.isascii():
        return text
    if _KEPT_BYTE.search(text):
        return text.encode(errors="surrogateescape").strip()
    return recover(file, key, text) if "\ufffd" in text and key in STORED_NAMES else text


def _add_other(raw: RawTags, name: str, value: str | bytes) -> None:
    name = _SYNONYMS.get(name, name)
    if name in _LONG_FIELDS:
        raw.long_texts.setdefault(name, value)
    elif name in _OTHER_FIELDS or name.startswith(_GAIN_PREFIXES):
        raw.values.setdefault(name, value)
    elif isinstance(value, str) and _CLIP.fullmatch(value):
        raw.is_clip = True


def _add_ape(raw: RawTags, items: dict[str, bytes]) -> None:
    for name, value in items.items():
        if name.startswith("cover art"):
            raw.cover = raw.cover or value.partition(b"\0")[2]  # after the picture's file name
            continue
        first, _, more = value.partition(b"\0")
        for key, stored in ((name, first), (f"more {name}s", more.replace(b"\0", b"\n"))):
            try:
                text: str | bytes = stored.decode()
            except UnicodeDecodeError:  # version 1 had no encoding
                text = stored
            if text:
                _add_other(raw, key, text)


def _add_ffmpeg(raw: RawTags, path: Path) -> None:
    import av  # late: most scans never need it, and it takes as long as reading a thousand files

    from analysis.audio.container import open_container, stated_seconds
    from analysis.audio.refusals import why_unreadable

    with open_container(path) as container:
        if not container.streams.audio[0].sample_rate:  # FFmpeg went by the suffix, and found no frame
            raise FileError(path, why_unreadable(path))
        raw.duration = stated_seconds(container)
        for metadata in (container.metadata, container.streams.audio[0].metadata):
            for name, value in metadata.items():
                _add_other(raw, name.lower(), value)
        pictures = [
            each for each in container.streams.video if each.disposition & each.disposition.attached_pic
        ]
        if pictures and not raw.cover:
            with suppress(av.FFmpegError, StopIteration):
                raw.cover = bytes(next(container.demux(pictures[0]))) or None
