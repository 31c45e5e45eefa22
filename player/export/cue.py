"""Cue sheets: the list of tracks within one audio file."""

import codecs
import os
import re
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from analysis.errors import FileError
from player.files.outputs import write_output

_SIGNATURE = 'REM COMMENT "Climax Player"'
_FRAMES_A_SECOND = 75
_MOST_TRACKS = 99
_LINE_BREAKERS = re.compile("[\x00-\x1f\x7f-\x9f\u2028\u2029]+")
_FILE_TYPES = {".mp3": "MP3", ".aif": "AIFF", ".aiff": "AIFF"}  # readers take WAVE for any other audio


@dataclass(frozen=True)
class CueTrack:
    start: float  # seconds into the audio file
    title: str
    performer: str = ""


def write_cue(path: Path, audio: Path, tracks: Iterable[CueTrack], *, title: str = "") -> None:
    """Write the sheet in UTF-8, whole or not at all. Raises FileError.

    Tracks past the format's limit go on in NAME (2).cue and so on. Each sheet covers all of the audio.
    """
    rest = list(tracks)
    sheets: list[list[CueTrack]] = []
    while len(rest) > _MOST_TRACKS:
        following = _continuation(path, len(sheets) + 2)
        if os.path.lexists(following) and not is_our_cue(following):
            raise FileError(following, "it exists and was not made by Climax Player; choose another name")
        own, rest = rest[: _MOST_TRACKS - 1], rest[_MOST_TRACKS - 1 :]
        sheets.append([*own, CueTrack(rest[0].start, f"Continued in {following.name}")])
        rest.insert(0, CueTrack(0.0, "Earlier tracks"))
    for number, own in enumerate([*sheets, rest], 1):
        _write_sheet(_continuation(path, number) if number > 1 else path, audio, own, title)


def _continuation(path: Path, number: int) -> Path:
    return path.with_stem(f"{path.stem} ({number})")


def _write_sheet(path: Path, audio: Path, tracks: Iterable[CueTrack], title: str) -> None:
    lines = [_SIGNATURE, *([f"TITLE {_quoted(title)}"] if title else [])]
    lines.append(f"FILE {_location(audio, path)} {_FILE_TYPES.get(audio.suffix.lower(), 'WAVE')}")
    for number, track in enumerate(tracks, 1):
        lines += [f"  TRACK {number:02} AUDIO", f"    TITLE {_quoted(track.title)}"]
        if track.performer:
            lines.append(f"    PERFORMER {_quoted(track.performer)}")
        lines.append(f"    INDEX 01 {_time(track.start)}")
    text = "".join(f"{line}\r\n" for line in lines)
    mark = b"" if text.isascii() else codecs.BOM_UTF8  # without it, players assume the system's code page
    write_output(path, mark + text.encode(errors="surrogateescape"))


def is_our_cue(path: Path) -> bool:
    try:
        if not path.is_file():
            return False
        with path.open("rb") as file:
            return _SIGNATURE.encode() in file.read(2 * len(_SIGNATURE))
    except OSError:
        return False


def _location(audio: Path, sheet: Path) -> str:
    """Between the real folders, since ".." leads out of a link's target and not back the way that it came."""
    try:
        location = os.path.relpath(
            Path(os.path.realpath(audio.parent), audio.name), os.path.realpath(sheet.parent)
        )
    except ValueError:  # on another drive
        location = str(audio)
    if _quoted(location) != f'"{location}"':
        raise FileError(audio, "a cue sheet cannot name a file with a quotation mark or a line break")
    return f'"{location}"'


def _quoted(text: str) -> str:
    """The format has no escapes."""
    return '"' + _LINE_BREAKERS.sub(" ", text).replace('"', "'") + '"'


def _time(seconds: float) -> str:
    whole, frame = divmod(round(seconds * _FRAMES_A_SECOND), _FRAMES_A_SECOND)
    return f"{whole // 60:02}:{whole % 60:02}:{frame:02}"
