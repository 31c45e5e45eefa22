"""Users' text in file names and tables, where it must stay text."""

import csv
import io
import re
import unicodedata
from collections.abc import Iterable, Sequence
from pathlib import Path

from player.library.outputs import write_output

_LONGEST_NAME_BYTES = 200  # file systems allow 255; the rest is for a suffix and what tells twins apart
_UNSAFE = re.compile('[<>:"/\\\\|?*\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]')
_WINDOWS_DEVICE = re.compile(r"(con|prn|aux|nul|com[0-9¹²³]|lpt[0-9¹²³]) *(\.|$)", re.IGNORECASE)
_FORMULA = re.compile(r"[\t\r\n]|\s*[-=+@＝＋－＠]")


def safe_name(text: str) -> str:
    """One visible file name, without a suffix, that Linux, macOS and Windows all accept."""
    name = _UNSAFE.sub("_", unicodedata.normalize("NFC", text))
    name = name.encode()[:_LONGEST_NAME_BYTES].decode(errors="ignore").strip(". ") or "untitled"
    return f"_{name}" if _WINDOWS_DEVICE.match(name) or name.startswith("-") else name


def write_csv(path: Path, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Numbers stay numbers; text that a spreadsheet would run gets an apostrophe. Raises FileError."""
    writer = csv.writer(table := io.StringIO(newline=""))
    writer.writerows(map(_cell, row) for row in (header, *rows))
    # Without a byte order mark, Excel assumes the system's code page.
    write_output(path, table.getvalue().encode("utf-8-sig", "backslashreplace"))


def _cell(value: object) -> object:
    if value is None or isinstance(value, int | float):
        return value
    return f"'{value}" if _FORMULA.match(str(value)) else value
