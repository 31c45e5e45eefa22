"""`.notes` files: an onset and an offset in seconds, and a MIDI pitch, on each line."""

import re
import unicodedata
from pathlib import Path

from analysis.errors import FileError
from analysis.singing.types import Note
from player.files.numbers import NUMBER, parse_number, quoted
from player.files.text_files import read_text, split_lines

_LARGEST_BYTES = 4 << 20  # 30 minutes at ten notes a second take a quarter of this in UTF-16
_LATEST_S = 30 * 60
_HIGHEST_PITCH = 127
_MOST_HEADINGS = 50  # lines of words; with more, this is some other kind of text

# #N/A and #REF! are not comments but a spreadsheet's bad cells.
_COMMENT = re.compile(r"#(?![A-Z/]{3,}[!?0])(?!N/A).*|//.*|^\s*(%|```).*")
_QUOTED = re.compile(r""""[^"]*"|'[^']*'""")
_HIDDEN_COMMA = "\0"  # no text file holds one
_PADDING = " \t\"'\u2018\u2019\u201c\u201d\u200b\ufeff"
_TITLES = (  # how each column's title may begin, in the standard order
    ("onset", "start", "begin"),
    ("offset", "end", "stop", "dur", "len"),
    ("pitch", "midi", "note"),
)


def read_notes(path: Path) -> list[Note]:
    """Return the notes, sorted by onset. Lines of words before the first note are a header."""
    notes: list[Note] = []
    header: list[str] = []  # the line that titles the columns, if any
    layout = _Layout([])
    headings: list[int] = []  # the numbers of the lines that were passed over
    for number, line in enumerate(split_lines(read_text(path, _LARGEST_BYTES).content), 1):
        fields = _fields(line) if line.strip() else []
        if not fields or fields == header:  # files joined end to end repeat their header
            continue
        if not notes and len(headings) < _MOST_HEADINGS and _is_heading(line, fields):
            headings.append(number)
            if (titled := _Layout(fields)).is_titled:
                header, layout = fields, titled
            continue
        try:
            notes.append(layout.note(fields, has_gap="\t\t" in line.rstrip() or line[0] == "\t"))
        except ValueError as error:
            raise FileError(path, f"line {number}: {error}") from None
    if headings and not notes and not header:
        raise FileError(path, f"line {headings[0]}: expected onset, offset and MIDI pitch as numbers")
    return sorted(notes, key=lambda note: (note.start, note.end, note.pitch))


def _fields(line: str) -> list[str]:
    """Split at the strongest separator in the line: a comma is a decimal mark if another one parts it."""
    line = unicodedata.normalize("NFKC", line).replace("\u2212", "-")
    line = _COMMENT.sub("", line).strip(" ")
    if line.count('"') == 2 and line[0] == line[-1] == '"':  # a spreadsheet held the line in one cell
        line = line[1:-1]
    line = _QUOTED.sub(lambda quoted: quoted[0].replace(",", _HIDDEN_COMMA), line)
    words = line.split()
    if separator := next((each for each in ";|" if each in line), None):
        fields = line.split(separator)
    elif any(word[0] == "," or word[-1] == "," for word in words):
        fields = re.split(r",(?![0-9])|(?<![0-9]),", line) if len(words) >= 3 else line.split(",")
    elif line.strip().count("\t") >= 2:
        # Two tabs in a row align a column, unless the line then lacks a value.
        fields = [field for field in line.split("\t") if field.strip() or len(words) < 3]
    elif len(words) >= 3 and not any(word.count(",") > 1 for word in words) and not _has_titles(line):
        fields = words
    else:
        fields = line.split(",") if line.count(",") >= 2 else words
    fields = [field.strip(_PADDING).replace(_HIDDEN_COMMA, ",") for field in fields]
    while fields and not fields[-1]:
        fields.pop()
    return fields


def _has_titles(line: str) -> bool:
    """Titles between commas may hold spaces, as "onset (s)" does."""
    return line.count(",") >= 2 and not any(each.isdigit() for each in line)


def _is_heading(line: str, fields: list[str]) -> bool:
    """A damaged first note must not pass for a header, while a title such as "Take 2" must."""
    values = [bool(re.match(r"[-+]?(\.?[0-9]|nan$|inf$)", field, re.IGNORECASE)) for field in fields]
    if len(fields) == 3 and fields != line.split(" "):  # set out in a note's three columns
        return not any(values)
    return not values[0] and (len(fields) < 3 or not all(values[1:3]))


class _Layout:
    """Which field holds what: the standard order, unless a header titles all three."""

    def __init__(self, header: list[str]) -> None:
        titles = [re.sub(r"^note[ _-]*(?=on|off|start|end|dur|len)", "", each.casefold()) for each in header]
        titles = [title for title in titles if not title.startswith(("(", "["))]  # a unit after a space
        found = [
            next(
                (index for name in names for index, title in enumerate(titles) if title.startswith(name)), -1
            )
            for names in _TITLES
        ]
        self.is_titled = -1 not in found
        self._columns = found if self.is_titled else [0, 1, 2]
        self._width = len(titles) if self.is_titled else 3
        self._has_durations = self.is_titled and titles[found[1]].startswith(("dur", "len"))

    def note(self, fields: list[str], *, has_gap: bool) -> Note:
        """has_gap: whether the line may have an empty cell, which would shift the fields after it."""
        # An untitled number at the end could be a row number's doing, or decimal commas between commas.
        has_spare_number = len(fields) > self._width and NUMBER.fullmatch(fields[self._width])
        if len(fields) < (self._width if has_gap else max(self._columns) + 1) or has_spare_number:
            count = f"{len(fields)} value{'s' * (len(fields) > 1)}"
            expected = (
                f"the header's {self._width} columns" if self.is_titled else "onset, offset and MIDI pitch"
            )
            raise ValueError(f"expected {expected}, but found {count}")
        start, end, pitch = (_number(fields[column]) for column in self._columns)
        if self._has_durations:
            end += start
        if start < 0:
            raise ValueError(f"the note starts at {start:g} s, before 0")
        if end < start:
            raise ValueError(f"the note ends at {end:g} s, before its start at {start:g} s")
        if end > _LATEST_S:
            raise ValueError(f"{end:g} s is past {_LATEST_S // 60} minutes; times are in seconds")
        if not 0 <= pitch <= _HIGHEST_PITCH:
            raise ValueError(f"{pitch:g} is not a MIDI pitch, which runs from 0 to {_HIGHEST_PITCH}")
        return Note(start, end, pitch)


def _number(text: str) -> float:
    if (value := parse_number(text)) is None:
        raise ValueError(f"{quoted(text)} is not a number; expected onset, offset and MIDI pitch")
    return value
