"""A few bytes of a file's audio, by which it is known again when its sound key was never worked out.

Retagging, and copying to a new container, move the compressed audio about but do not change it.
"""

import os

_PIECE_BYTES = 32
_PIECES = 3  # a new container may put a page header inside one of them
_FEWEST_DISTINCT_BYTES = 12  # silence and padding are in every file
_VARIED_BYTES = 56  # distinct values in an excerpt that is audio nearly throughout
_SEARCHED_BYTES = 2048  # several frames, since a constant bit rate pads each one
_BLOCK_BYTES = 1 << 20
_READ_BYTES = os.O_RDONLY | getattr(os, "O_BINARY", 0)


def take_audio_sample(path: bytes, size: int) -> bytes:
    """From two thirds of the way in, which is past the cover and short of any trailing tag."""
    try:
        descriptor = os.open(path, _READ_BYTES)
        try:
            os.lseek(descriptor, size * 2 // 3, os.SEEK_SET)
            block = os.read(descriptor, _SEARCHED_BYTES)
        finally:
            os.close(descriptor)
    except OSError:
        return b""
    length = _PIECES * _PIECE_BYTES
    for at in range(0, len(block) - length, length):
        if len(set(block[at : at + length])) >= _VARIED_BYTES:
            return block[at : at + length]
    return block[:length]


def is_telling(excerpt: bytes) -> bool:
    return len(set(excerpt)) >= _FEWEST_DISTINCT_BYTES


def holds_audio_sample(path: bytes, excerpt: bytes) -> bool:
    pieces = {excerpt[at : at + _PIECE_BYTES] for at in range(0, len(excerpt), _PIECE_BYTES)}
    pieces = set(filter(is_telling, pieces))
    if len(pieces) < _PIECES - 1:
        return False
    try:
        with open(path, "rb") as file:  # noqa: PTH123 (a path in bytes)
            carried = b""
            while block := file.read(_BLOCK_BYTES):
                window = carried + block
                if sum(piece in window for piece in pieces) >= _PIECES - 1:
                    return True
                carried = block[-4096:]
    except OSError:
        pass
    return False
