"""Reads cue sheets, which divide one audio file into tracks."""

import os
import re
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import lru_cache
from pathlib import Path

from analysis.errors import FileError
from analysis.parts import FRAMES_A_SECOND, Part
from player.files.file_names import safe_name
from player.files.locations import Locator
from player.files.stamps import stamp_of
from player.files.suffixes import AUDIO_SUFFIXES, CUE_SUFFIX
from player.files.text_files import read_text, split_lines

_LARGEST_BYTES = 4 << 20
_LONGEST_TITLE = 50  # characters, in a track's path
_LINE = re.compile(r"\s*(?:REM\s+)?(\w+)\s+(.*)", re.IGNORECASE)
_FILE = re.compile(r'"(.*)"|(.*?)(?:\s+(?:WAVE|MP3|AIFF|FLAC|BINARY|MOTOROLA))?$', re.IGNORECASE)
_TRACK = re.compile(r"([0-9]{1,6})\s*(\S*)")
_FIRST_INDEX = re.compile(r"0*1\s+([0-9]{1,4}):([0-9]{1,2})[:.]([0-9]{1,2})\b")


@dataclass
class SheetTrack:
    number: int
    file: str = ""  # as written
    first: int = 0  # frames
    fields: dict[str, str] = field(default_factory=dict)  # such as TITLE, by names in lower case


@dataclass
class Sheet:
    fields: dict[str, str]  # of the album
    tracks: list[SheetTrack]

    def parts_of(self, file: Path) -> list[tuple[Part, SheetTrack]]:
        """For a sheet of that one file. A gap before a track belongs to the one before it."""
        tracks = sorted({track.first: track for track in self.tracks}.values(), key=lambda track: track.first)
        lasts = [*(track.first for track in tracks[1:]), None]
        names = [safe_name((track.fields.get("title") or file.stem)[:_LONGEST_TITLE]) for track in tracks]
        return [
            (Part(file, track.number, name, track.first, last), track)
            for track, name, last in zip(tracks, names, lasts, strict=False)
        ]


def parse_sheet(text: str) -> Sheet:
    """Lines that make no sense are passed over, and so are tracks of data and those with no start."""
    sheet, file = Sheet({}, []), ""
    track: SheetTrack | None = None
    for line in filter(None, map(_LINE.match, split_lines(text))):
        command, value = line[1].lower(), line[2].strip()
        if command == "file" and (named := _FILE.match(value)):
            file = named[1] or named[2] or ""
        elif command == "track" and (numbered := _TRACK.match(value)):
            is_audio = numbered[2].upper() in ("AUDIO", "")
            track = SheetTrack(int(numbered[1]) if is_audio else -1)
        elif command == "index":
            if track and track.number >= 0 and (time := _FIRST_INDEX.match(value)):
                minutes, seconds, frames = map(int, time.groups())
                # Here and not at TRACK, since a gap may lie at the end of the file before.
                track.file, track.first = file, (60 * minutes + seconds) * FRAMES_A_SECOND + frames
                sheet.tracks.append(track)
        else:
            is_quoted = len(value) > 1 and value[0] == value[-1] == '"'
            (track or sheet).fields.setdefault(command, value[1:-1] if is_quoted else value)
    return sheet


def read_sheet(path: Path, code_page: str | None = None) -> list[tuple[Path | str, Sheet]]:
    """Each file that it names, or its name if it is missing, with that file's tracks. Raises FileError."""
    return _read_sheet(path, stamp_of(path), stamp_of(path.parent), code_page)


def sheet_beside(
    file: Path, sheets: Iterable[Path] | None = None, code_page: str | None = None
) -> Sheet | None:
    """The file's tracks, by the sheet in its folder that names it best."""
    found: list[tuple[bool, int, Sheet]] = []
    for path in sheets_in(file.parent) if sheets is None else sheets:
        with suppress(FileError):
            found += [
                (sheet.tracks[0].file.lower().endswith(file.name.lower()), len(sheet.tracks), sheet)
                for named, sheet in read_sheet(path, code_page)
                if named == file
            ]
    return max(found, key=lambda each: each[:2])[2] if found else None


def sheets_in(folder: Path | bytes) -> list[Path]:
    with suppress(OSError):
        place = os.fsdecode(folder)
        names = [name for name in os.listdir(place) if name[-4:].lower() == CUE_SUFFIX]  # noqa: PTH208 (quicker)
        return [Path(place, name) for name in sorted(names) if not name.startswith("._")]
    return []


@lru_cache(maxsize=64)
def _read_sheet(
    path: Path, _stamp: str, _folder_stamp: str, code_page: str | None
) -> list[tuple[Path | str, Sheet]]:
    text = read_text(path, _LARGEST_BYTES, charset=code_page or "")
    whole = parse_sheet(text.content)
    if not whole.tracks:
        raise FileError(path, "it is not a cue sheet, or lists no audio tracks")
    by_file: dict[str, Sheet] = {}
    for track in whole.tracks:
        by_file.setdefault(track.file, Sheet(whole.fields, [])).tracks.append(track)
    locator, audio = Locator(path.parent, text.code_page), _audio_in(path.parent)
    return [
        (_located(name, locator, audio, path if len(by_file) == 1 else None) or name, sheet)
        for name, sheet in by_file.items()
    ]


def _located(name: str, locator: Locator, audio: Sequence[Path], sheet: Path | None) -> Path | None:
    """A sheet often still names the WAV that its file was made from, or a name that has since changed."""
    if (found := locator.find(name)) and found.suffix.lower() != CUE_SUFFIX:
        return found
    stems = [
        Path(name.replace("\\", "/").replace("\0", "")).stem,
        *([sheet.stem, Path(sheet.stem).stem] if sheet else []),
    ]
    alike = (file for stem in stems for file in audio if file.stem.casefold() == stem.casefold())
    return next(alike, audio[0] if sheet and len(audio) == 1 else None)


def _audio_in(folder: Path) -> list[Path]:
    with suppress(OSError):
        return sorted(
            file
            for file in folder.iterdir()
            if file.suffix.lower() in AUDIO_SUFFIXES and not file.name.startswith("._")
        )
    return []
