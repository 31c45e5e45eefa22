"""Finds in a file's bytes what tinytag drops: text that is not UTF-8, vinyl numbers and FLAC's cue block."""

import os
import re
from collections.abc import Iterator
from typing import BinaryIO

STORED_NAMES = {  # in Vorbis comments, in ID3 frames, and in RIFF and AIFF chunks
    "title": re.compile(rb"(?i:title=)|TIT2|INAM|NAME"),
    "artist": re.compile(rb"(?i:artist=)|TPE1|IART|AUTH"),
    "album": re.compile(rb"(?i:album=)|TALB|IPRD"),
    "albumartist": re.compile(rb"(?i:albumartist=)|TPE2"),
    "genre": re.compile(rb"(?i:genre=)|TCON|IGNR"),
    "cuesheet": re.compile(rb"(?i:cuesheet=)"),
}
_TRACK = re.compile(rb"(?i:tracknumber=)|TRCK|ITRK|IPRT")
_SEARCHED_BYTES = 1 << 17
_LARGEST_TAG_BYTES = 4 << 20
_FLAC_COMMENT, _FLAC_CUE = 4, 5
_MOST_BLOCKS = 64


def recover(file: BinaryIO, key: str, damaged: str) -> str | bytes:
    """tinytag loses the bytes of text that should be UTF-8 and is not. Find them by the field's name."""
    size = file.seek(0, os.SEEK_END)
    for start in (0, max(size - _SEARCHED_BYTES, 0)):
        file.seek(start)
        block = file.read(_SEARCHED_BYTES)
        for name in STORED_NAMES[key].finditer(block):
            value = _value_at(block, name).partition(b"\0")[0]
            if value.decode(errors="replace") == damaged:
                return damaged if "\ufffd".encode() in value else value.strip()
    return damaged


def track_text(file: BinaryIO) -> str:
    """A track number that is no number, such as "A1"."""
    file.seek(0)
    head = file.read(10)
    if head.startswith(b"fLaC"):
        block = _flac_block(file, _FLAC_COMMENT)
    else:
        stated = sum(byte << 7 * place for place, byte in enumerate(reversed(head[6:])))
        block = file.read(
            min(stated, _LARGEST_TAG_BYTES) if head.startswith(b"ID3") else _SEARCHED_BYTES // 8
        )
    name = _TRACK.search(block)
    # What is left of UTF-16 without its zeros and its mark is ASCII.
    return _value_at(block, name)[:40].replace(b"\0", b"").decode("ascii", "ignore") if name else ""


def flac_track_starts(file: BinaryIO) -> list[tuple[int, int]]:
    """(number, first sample) of each audio track in FLAC's own cue block, which holds no titles."""
    block, starts, at = _flac_block(file, _FLAC_CUE), [], 396
    while at + 36 <= len(block):
        offset, number, is_data, count = (
            int.from_bytes(block[at : at + 8]),
            block[at + 8],
            block[at + 21] >> 7,
            block[at + 35],
        )
        points = (block[point : point + 9] for point in range(at + 36, at + 36 + 12 * count, 12))
        starts += [
            (number, offset + int.from_bytes(point[:8]))
            for point in points
            if point[8:] == b"\1" and not is_data
        ]
        at += 36 + 12 * count
    return starts


def _flac_block(file: BinaryIO, wanted: int) -> bytes:
    return next((file.read(length) for kind, length in _flac_blocks(file) if kind == wanted), b"")


def _flac_blocks(file: BinaryIO) -> Iterator[tuple[int, int]]:
    file.seek(0)
    if file.read(4) != b"fLaC":
        return
    for _ in range(_MOST_BLOCKS):
        if len(header := file.read(4)) < 4:
            return
        yield header[0] & 0x7F, (length := int.from_bytes(header[1:]))
        if header[0] & 0x80:
            return
        file.seek(length, os.SEEK_CUR)


def _value_at(block: bytes, name: re.Match[bytes]) -> bytes:
    start, end = name.span()
    if name[0].endswith(b"="):  # Vorbis: length, name, value
        return block[end : start + int.from_bytes(block[start - 4 : start], "little")]
    length = block[end : end + 4]
    last = end + 4 + min(int.from_bytes(length, "little"), int.from_bytes(length, "big"))
    if name[0].startswith(b"T"):  # ID3: name, length, two bytes of flags, encoding, value
        return block[end + 7 : last + 2]
    return block[end + 4 : last]
