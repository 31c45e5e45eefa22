"""CSV files, in which users' text must stay text."""

import csv
import io
import re
from collections.abc import Iterable, Sequence
from pathlib import Path

from player.files.outputs import write_output

_FORMULA = re.compile(r"[\t\r\n]|\s*[-=+@＝＋－＠]")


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
