"""Small text files, whatever program saved them."""

import codecs
import re
import stat
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from analysis.errors import FileError
from analysis.message import Message
from player.files import code_pages

_FEWEST_SOUND_LETTERS = 5  # fewer can be valid UTF-8 by chance
_MARKS = (  # UTF-32's mark begins with UTF-16's, so it comes first
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_DECLARATION = re.compile(rb"""\s*<\?xml[^>]{0,80}encoding\s*=\s*["']([\w-]+)""", re.IGNORECASE)


def regular_size(path: Path) -> int:
    """Return the size of a regular file. Opening a pipe or a device could wait for ever."""
    try:
        status = path.stat()
    except OSError as error:
        raise FileError.from_os(path, error) from error
    if not stat.S_ISREG(status.st_mode):
        raise FileError(
            path, "it is a folder" if stat.S_ISDIR(status.st_mode) else "it is not a regular file"
        )
    return status.st_size


class NotText(ValueError):
    pass


class Text(NamedTuple):
    content: str
    code_page: str = ""  # the legacy code page that was guessed, if any


def read_text(
    path: Path, largest_bytes: int, screen: Callable[[str], object] | None = None, *, charset: str = ""
) -> Text:
    """Guessing a code page is slow, so `screen` first sees such a file as Latin-1, and may raise."""
    if regular_size(path) > largest_bytes:
        raise FileError(path, Message("it is larger than {count} MB", count=largest_bytes >> 20))
    try:
        return decode_text(path.read_bytes(), screen, charset=charset)
    except OSError as error:
        raise FileError.from_os(path, error) from error
    except NotText as error:
        raise FileError(path, error.args[0]) from error


def decode_text(data: bytes, screen: Callable[[str], object] | None = None, *, charset: str = "") -> Text:
    """`charset` counts for less than a byte order mark or valid UTF-8. Raises NotText."""
    text = _decode(data, screen, charset)
    # DOS ended a file with Ctrl-Z, and files joined end to end keep their marks.
    content = text.content.rstrip("\0\x1a").replace("\n\ufeff", "\n").lstrip("\ufeff")
    if "\0" in content:
        raise NotText("it is not a text file")
    return Text(content, text.code_page)


def _decode(content: bytes, screen: Callable[[str], object] | None, charset: str) -> Text:
    for mark, codec in _MARKS:
        if content.startswith(mark):
            return Text(content.decode(codec, "replace"))
    for codec, zeros in (("utf-16-le", content[1:400:2]), ("utf-16-be", content[:400:2])):
        if zeros.count(0) > max(len(zeros) / 3, 1) and zeros.count(0) > 0.9 * content[:400].count(0):
            return Text(content.decode(codec, "replace"))
    content = content.removeprefix(codecs.BOM_UTF8)
    declared = _DECLARATION.match(content)
    if charset.lower() in ("iso-8859-1", "latin1"):  # many servers say so of everything
        charset = ""
    for codec in filter(None, ("utf-8", declared and declared[1].decode(), charset)):
        with suppress(UnicodeError, LookupError):
            is_latin = codecs.lookup(codec).name == "iso8859-1"
            if not codec.lower().startswith(("utf-16", "utf-32")):  # the declaration was read as ASCII
                return Text(code_pages.decode(content, "latin-1") if is_latin else content.decode(codec))
    if screen and b"\0" not in content.rstrip(b"\0"):  # what is no text has a better message
        screen(content.decode("latin-1"))
    lines = [_mend_utf8(line) for line in content.splitlines(keepends=True)]
    (page,) = code_pages.settle([code_pages.weigh(lines)])
    return Text("".join(code_pages.decode_guessed(line, page) for line in lines), page)


def _mend_utf8(line: bytes) -> bytes:
    """One stray byte does not make a line of UTF-8 legacy text."""
    text = line.decode(errors="replace")
    is_utf8 = text.count("\ufffd") == 1 and sum(not each.isascii() for each in text) > _FEWEST_SOUND_LETTERS
    return text.encode() if is_utf8 else line


def split_lines(text: str) -> list[str]:
    """`str.splitlines` would also split at characters that a file name may hold."""
    return re.split("\r\n|\r|\n", text)
