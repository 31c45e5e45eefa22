"""A song's words, from an .lrc file beside it or from its tags."""

import re
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from analysis.errors import FileError
from analysis.parts import file_of, part_at
from player.files.raw_tags import read_raw
from player.files.text_files import NotText, decode_text, read_text, split_lines

_LARGEST_BYTES = 1 << 20
_MOST_LINES = 5000
_STAMP = re.compile(r"\s*\[([0-9]{1,3}):([0-9]{1,2})(?:[.:,]([0-9]{1,3}))?\]")
_WORD_STAMP = re.compile(r"<[0-9]{1,3}:[0-9]{1,2}(?:[.:][0-9]{1,3})?>")
_HEADER = re.compile(r"\s*\[(ar|ti|al|au|by|re|ve|id|la|length|tool|offset|#)\s*:(.*)\]\s*", re.IGNORECASE)


class Line(NamedTuple):
    start: float | None  # seconds; None in lyrics that are not timed
    text: str


def read_lyrics(path: Path) -> list[Line]:
    """Timed ones if there are any. Empty when there are none, or none that can be read."""
    file = file_of(path)
    readings = [parse_lyrics(text) for text in (_beside(file), _embedded(file)) if text]
    lines = max(
        readings, key=lambda lines: (bool(lines) and lines[0].start is not None, bool(lines)), default=[]
    )
    if part := part_at(path):
        moved = [Line(line.start - part.start, line.text) for line in lines if line.start is not None]
        return [line for line in moved if 0 <= (line.start or 0) < (part.length or float("inf"))]
    return lines


def parse_lyrics(text: str) -> list[Line]:
    timed: list[tuple[float, str]] = []
    plain, offset_s = [], 0.0
    for line in split_lines(text):
        if header := _HEADER.fullmatch(line):
            if header[1].lower() == "offset" and re.fullmatch(r"[-+]?[0-9]{1,7}", header[2].strip()):
                offset_s = int(header[2]) / 1000  # a positive one brings the words sooner
            continue
        starts, at = [], 0
        while stamp := _STAMP.match(line, at):  # a refrain may carry several
            starts.append(60 * int(stamp[1]) + float(f"{stamp[2]}.{stamp[3] or 0}"))
            at = stamp.end()
        words = " ".join(_STAMP.sub(" ", _WORD_STAMP.sub("", line[at:])).split())
        timed += [(start, words) for start in starts]
        plain.append(words)
    if timed:
        return [
            Line(max(0.0, start - offset_s), words)
            for start, words in sorted(timed, key=lambda each: each[0])
        ][:_MOST_LINES]
    return (
        [Line(None, words) for words in "\n".join(plain).strip().split("\n")[:_MOST_LINES]]
        if any(plain)
        else []
    )


def _beside(file: Path) -> str:
    with suppress(OSError, FileError):
        for other in sorted(file.parent.iterdir()):
            if other.name.casefold() in (f"{file.stem}.lrc".casefold(), f"{file.name}.lrc".casefold()):
                return read_text(other, _LARGEST_BYTES).content
    return ""


def _embedded(file: Path) -> str:
    stored = read_raw(file, duration=False).long_texts.get("lyrics", "")[:_LARGEST_BYTES]
    with suppress(NotText):
        return stored if isinstance(stored, str) else decode_text(stored).content
    return ""
