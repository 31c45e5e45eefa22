"""A recorder that crashes leaves a WAV whose header tells of less sound than there is."""

import re
import struct
from typing import BinaryIO

_CHUNK = struct.Struct("<4sI")
_CHUNK_NAME = re.compile(rb"[A-Za-z0-9_ ]{4}")
_TAGS = (b"ID3", b"TAG", b"APETAGEX")  # which some taggers append with no chunk round them
_LEAST_UNCLAIMED_BYTES = 4096
_MOST_CHUNKS = 100


def has_short_header(file: BinaryIO, size: int) -> bool:
    file.seek(0)
    head = file.read(12)
    if head[:4] != b"RIFF" or head[8:] != b"WAVE":
        return False
    for _ in range(_MOST_CHUNKS):
        if len(header := file.read(_CHUNK.size)) < _CHUNK.size:
            return False
        name, length = _CHUNK.unpack(header)
        end = file.seek(length, 1)
        if name == b"data":
            return size - end >= _LEAST_UNCLAIMED_BYTES and not _is_tag_or_chunk(file.read(9), size - end)
        file.seek(length % 2, 1)
    return False


def _is_tag_or_chunk(following: bytes, room: int) -> bool:
    """It may come after a byte of padding."""
    return any(
        start.startswith(_TAGS) or (_CHUNK_NAME.match(start) and _CHUNK.unpack_from(start)[1] <= room)
        for start in (following, following[1:])
    )
