"""One track of a file that holds several, as a cue sheet divides it.

It goes by a path beneath its file, where nothing real can be: `album.flac/02 Title.cue@300-675`. So whatever
takes a song's path takes a track's too.
"""

import re
from pathlib import Path
from typing import NamedTuple

FRAMES_A_SECOND = 75  # a CD's, which cue sheets count in

_NAME = re.compile(r"([0-9]{1,6}) (.*)\.cue@([0-9]{1,9})-([0-9]{0,9})", re.DOTALL)


class Part(NamedTuple):
    file: Path
    number: int
    title: str  # fit for a file's name
    first: int  # frames
    last: int | None  # the frame after it; None is the end of the file

    @property
    def path(self) -> Path:
        return self.file / f"{self.number:02} {self.title}.cue@{self.first}-{self.last or ''}"

    @property
    def start(self) -> float:
        return self.first / FRAMES_A_SECOND

    @property
    def length(self) -> float | None:
        return None if self.last is None else (self.last - self.first) / FRAMES_A_SECOND

    def length_within(self, file_s: float) -> float:
        return self.length or max(0.0, file_s - self.start)


def part_at(path: Path) -> Part | None:
    if ".cue@" not in path.name or not (match := _NAME.fullmatch(path.name)):
        return None
    return Part(path.parent, int(match[1]), match[2], int(match[3]), int(match[4]) if match[4] else None)


def file_of(path: Path) -> Path:
    """The real file that holds a song."""
    return path.parent if part_at(path) else path


def name_of(path: Path) -> str:
    """For people to read."""
    part = part_at(path)
    return f"{part.file} #{part.number}" if part else str(path)
