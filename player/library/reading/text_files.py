"""Small text files, whatever program saved them."""

import codecs
import re
import stat
from pathlib import Path

from analysis.errors import FileError

LARGEST_BYTES = 64 << 20  # a playlist of 100,000 tracks in XML takes half of this
_MARKS = (  # UTF-32's mark begins with UTF-16's, so it comes first
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def require_content(path: Path) -> int:
    """Return the size of a regular file. Opening a pipe or a device could wait for ever."""
    try:
        status = path.stat()
    except OSError as error:
        raise FileError.from_os(path, error) from error
    if not stat.S_ISREG(status.st_mode):
        raise FileError(path, "is a folder" if stat.S_ISDIR(status.st_mode) else "not a regular file")
    return status.st_size


def read_text(path: Path) -> str:
    require_content(path)
    content = path.read_bytes()
    for mark, codec in _MARKS:
        if content.startswith(mark):
            return content.decode(codec, "replace")
    return content.decode("utf-8-sig", "replace")


def split_lines(text: str) -> list[str]:
    """`str.splitlines` would also split at characters that a file name may hold."""
    return re.split("\r\n|\r|\n", text)
