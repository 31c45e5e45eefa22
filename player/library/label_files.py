"""Audacity's label files: a start, an end and a name on each line, in seconds."""

import math
import re
from collections.abc import Iterable
from pathlib import Path

from analysis.errors import FileError
from player.library.atomic import write_whole
from player.library.reading.text_files import read_text, split_lines
from player.text import readable

Label = tuple[float, float, str]

_TIME = re.compile(r"[-+]?([0-9]+[.,]?[0-9]*|[.,][0-9]+)([eE][-+]?[0-9]+)?")
_LONGEST_QUOTE = 40  # characters of a bad value that its message repeats


def read_labels(path: Path) -> list[Label]:
    """Return the labels in the file's order. A point label ends where it starts."""
    labels = []
    for number, line in enumerate(split_lines(read_text(path).content), 1):
        # After a backslash come the frequencies of the label above.
        if line.strip() and not line.lstrip().startswith("\\"):
            try:
                labels.append(_parse(line.strip()))
            except ValueError as error:
                raise FileError(path, f"line {number}: {error}") from None
    return labels


def write_labels(path: Path, labels: Iterable[Label]) -> None:
    lines = (f"{start:.6f}\t{end:.6f}\t{readable(' '.join(name.split()))}\n" for start, end, name in labels)
    try:
        write_whole(path, "".join(lines).encode())
    except OSError as error:
        raise FileError.from_os(path, error) from error


def _parse(line: str) -> Label:
    first, second, name = [*line.split(None, 2), "", ""][:3]
    start = _seconds(first)
    tab_follows = line[len(first) :].lstrip()[len(second) :].startswith("\t")
    if not _TIME.fullmatch(second) and not tab_follows and not re.match(r"[0-9]+[:.,][0-9]", second):
        return start, start, line[len(first) :].strip()  # a point, as old versions wrote it
    end = _seconds(second)
    if end < start:
        raise ValueError(f"the label ends at {end:g} s, before its start at {start:g} s")
    return start, end, name


def _seconds(text: str) -> float:
    seconds = float(text.replace(",", ".")) if _TIME.fullmatch(text) else math.nan
    if not 0 <= seconds < math.inf:
        quote = text[:_LONGEST_QUOTE]
        raise ValueError(f"'{quote}' is not a time in seconds; expected start, end and name between tabs")
    return seconds
