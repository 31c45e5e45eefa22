"""Searches such as `love artist:"the band" year:1990..1999 -genre:pop`, as SQL."""

import re
from datetime import date, datetime, timedelta
from typing import NamedTuple

from analysis.message import Message
from player.library.search import fold, storable

PLAYS = "coalesce((SELECT plays FROM songs WHERE songs.sound = tracks.sound), 0)"

_TEXTS = {
    "title": "substr(search, 1, instr(search, char(10)))",
    "artist": "artist_keys",
    "album": "album_name",
    "genre": "genre_key",
    "format": "format",
}
_NUMBERS = {
    "year": "nullif(year, 0)",
    "bpm": "round(tempo)",
    "plays": PLAYS,
    "track": "nullif(track, 0)",
    "disc": "nullif(disc, 0)",
    "length": "CAST(duration AS INTEGER)",
    "chorus": "CAST(nullif(chorus_s, -1) AS INTEGER)",
    "added": "added",
}
_SYNONYMS = {
    "tempo": "bpm",
    "duration": "length",
    "제목": "title",
    "가수": "artist",
    "앨범": "album",
    "장르": "genre",
    "연도": "year",
}
_TERM = re.compile(r'(-?)(\w+):(?:"([^"]*)"?|(\S*))|"([^"]*)"?|(\S+)')
_BOUND = re.compile(r"(<=|>=|<|>|=)?(.*)")
_MOST_TERMS = 100  # SQLite limits an expression's depth


class BadSearch(ValueError):
    """Its text says what is wrong."""


class Search(NamedTuple):
    condition: str
    parameters: list[str | float]
    words: list[str]  # those with no field, folded
    has_fields: bool = False


def parse_search(text: str) -> Search:
    """A word before a colon that is no field's name, as in "Re:Zero", is part of a plain word."""
    conditions, words = ["1"], []
    parameters: list[str | float] = []
    for term in list(_TERM.finditer(fold(storable(text))))[:_MOST_TERMS]:
        name, value = _SYNONYMS.get(term[2], term[2]), term[3] or term[4] or ""
        if name not in _TEXTS and name not in _NUMBERS:
            words.append(term[0] if term[5] is None else term[5])
            continue
        if not value.strip(".<>="):  # still being typed
            continue
        condition, values = (f"instr({_TEXTS[name]}, ?)", [value]) if name in _TEXTS else _range(name, value)
        conditions.append(f"NOT coalesce({condition}, 0)" if term[1] else condition)
        parameters += values
    condition = " AND ".join(conditions + ["instr(search, ?)"] * len(words))
    return Search(condition, [*parameters, *words], words, len(conditions) > 1)


def _range(name: str, value: str) -> tuple[str, list[str | float]]:
    low_text, dots, high_text = value.partition("..")
    if not dots and name != "added" and re.fullmatch("[0-9:]+-[0-9:]+", value):
        low_text, dots, high_text = value.partition("-")
    low, high = float("-inf"), float("inf")  # the second is just past the range
    try:
        if dots:
            low = _extent(name, low_text)[0] if low_text else low
            high = _extent(name, high_text)[1] if high_text else high
        elif bound := _BOUND.match(value):
            first, past = _extent(name, bound[2])
            sides = {"<": (low, first), "<=": (low, past), ">": (past, high), ">=": (first, high)}
            low, high = sides.get(bound[1], (first, past))
    except (ValueError, OverflowError, OSError):
        example = (
            "2024-06..2024-08"
            if name == "added"
            else "3:00..4:30"
            if name in ("length", "chorus")
            else "90..120"
        )
        raise BadSearch(
            Message("{term} needs a value or a range, such as {example}", term=f"{name}:", example=example)
        ) from None
    return f"({_NUMBERS[name]} >= ? AND {_NUMBERS[name]} < ?)", [low, high]


def _extent(name: str, text: str) -> tuple[float, float]:
    """Where the value begins and where the next one does. A date may be a year, a month or a day."""
    if name != "added":
        if not re.fullmatch(r"[0-9]{1,9}(:[0-9]{1,2}){0,2}(\.[0-9]+)?", text):
            raise ValueError
        number = sum(float(part) * 60.0**place for place, part in enumerate(reversed(text.split(":"))))
        return number, int(number) + 1
    year, month, day = [*map(int, text.split("-")), 0, 0][:3]
    first = date(year, month or 1, day or 1)
    past = (
        first + timedelta(1)
        if day
        else (first + timedelta(31)).replace(day=1)
        if month
        else date(year + 1, 1, 1)
    )
    start, end = (datetime(each.year, each.month, each.day).timestamp() for each in (first, past))
    return start, end
