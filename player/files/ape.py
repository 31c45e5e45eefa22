"""APE tags, which tinytag does not read. MP3Gain keeps its ReplayGain in one, even on an MP3."""

import os
import struct
from typing import BinaryIO

_FOOTER = struct.Struct("<8s4xII12x")  # mark, size of the items and the footer, number of items
_ID3V1_BYTES = 128
_LARGEST_BYTES = 32 << 20


def read_ape(file: BinaryIO, size: int) -> dict[str, bytes]:
    """Return the items at the end of a file by their names in lower case, as far as they are whole."""
    file.seek(max(size - _FOOTER.size - _ID3V1_BYTES, 0))
    tail = file.read(_FOOTER.size + _ID3V1_BYTES)
    start = tail.rfind(b"APETAGEX")
    if start < 0 or len(tail) - start < _FOOTER.size:
        return {}
    _, length, count = _FOOTER.unpack_from(tail, start)
    behind = len(tail) - start - _FOOTER.size
    if not _FOOTER.size <= length <= min(_LARGEST_BYTES, size - behind):
        return {}
    file.seek(-behind - length, os.SEEK_END)
    body = file.read(length - _FOOTER.size)
    items, at = {}, 0
    for _ in range(count):
        name_end = body.find(b"\0", at + 8)
        end = name_end + 1 + int.from_bytes(body[at : at + 4], "little")
        if name_end < 0 or end > len(body):
            break
        items[body[at + 8 : name_end].decode("latin-1").lower()] = body[name_end + 1 : end]
        at = end
    return items
