"""Audacity's label files: a start, an end and a name on each line, in seconds."""

import re
from collections.abc import Iterable
from pathlib import Path

from analysis.errors import FileError
from player.files.numbers import NUMBER, parse_number, quoted
from player.files.outputs import write_output
from player.files.text_files import read_text, split_lines
from player.text import readable

Label = tuple[float, float, str]

_LARGEST_BYTES = 4 << 20  # a label on every beat of four hours takes half of this in UTF-16


def read_labels(path: Path) -> list[Label]:
    """Return the labels in the file's order. A point label ends where it starts."""
    labels = []
    for number, line in enumerate(split_lines(read_text(path, _LARGEST_BYTES).content), 1):
        # After a backslash come the frequencies of the label above.
        if line.strip() and not line.lstrip().startswith("\\"):
            try:
                labels.append(_parse(_unquoted(line)))
            except ValueError as error:
                raise FileError(path, f"line {number}: {error}") from None
    return labels


def write_labels(path: Path, labels: Iterable[Label]) -> None:
    lines = (f"{start:.6f}\t{end:.6f}\t{readable(' '.join(name.split()))}\n" for start, end, name in labels)
    write_output(path, "".join(lines).encode())


def _unquoted(line: str) -> str:
    """The line without the quotes that a spreadsheet may put round every cell."""
    cells = line.rstrip().split("\t")
    if line.startswith('"'):
        cells = [cell.removeprefix('"').removesuffix('"').replace('""', '"') for cell in cells]
    return "\t".join(cells)


def _parse(line: str) -> Label:
    may_lack_start, line = line.startswith("\t"), line.strip()
    first, second, name = [*line.split(None, 2), "", ""][:3]
    start = _seconds(first)
    tab_follows = line[len(first) :].lstrip()[len(second) :].startswith("\t")
    if not NUMBER.fullmatch(second) and not tab_follows and not re.match(r"[0-9]+[:.,][0-9]", second):
        if may_lack_start:
            raise ValueError("the start is missing; expected start, end and name between tabs")
        return start, start, line[len(first) :].strip()  # a point, as old versions wrote it
    end = _seconds(second)
    if end < start:
        raise ValueError(f"the label ends at {end:g} s, before its start at {start:g} s")
    return start, end, name


def _seconds(text: str) -> float:
    seconds = parse_number(text)
    if seconds is None or seconds < 0:
        raise ValueError(
            f"{quoted(text)} is not a time in seconds; expected start, end and name between tabs"
        )
    return seconds
