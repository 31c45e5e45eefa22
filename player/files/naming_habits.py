"""How collectors write several artists in one tag, and a disc's number in a name."""

import re
from collections.abc import Sequence
from functools import lru_cache

_SEPARATOR = re.compile(r"\s*;\s*|\s+/\s+|\s*\\\\\s*")
_ONE_NAME = re.compile(r"\bAC/DC\b|\bAu/Ra\b|\bK/DA\b", re.IGNORECASE)  # also within a longer list
_SHORTEST_NAME_BYTES = 3
_DISC_NAMES = ("one", "two", "three", "four", "five", "six")
_DISC = re.compile(
    r"(?:^|[\s_.,:(\[-]+)(?:cd|dis[ck]|disque|lp|디스크)[\s_.#-]*"
    rf"([0-9]{{1,2}}|(?<= )(?:{'|'.join(_DISC_NAMES)}))"
    r"(?![0-9a-z]).*",
    re.IGNORECASE | re.DOTALL,
)
_SIDE = re.compile(r"side[\s_-]*([a-z])", re.IGNORECASE)


def artists_in(values: Sequence[str], *, slash_separates: bool) -> tuple[str, ...]:
    """`slash_separates` in the formats that have no other way to list names."""
    names = [name for value in values for name in _SEPARATOR.split(value) if name]
    if slash_separates and len(names) == 1:
        names = _split_at_slashes(names[0])
    names = list({name.casefold(): name for name in names}.values())
    # Taggers store the credit, such as "A feat. B", beside its names.
    return tuple(name for name in names if sum(other in name for other in names) < 3)


def _split_at_slashes(text: str) -> list[str]:
    pieces = _ONE_NAME.sub(lambda name: name[0].replace("/", "\0"), text).split("/")
    is_list = all(
        len(each.encode(errors="replace")) >= _SHORTEST_NAME_BYTES and each[0].isalnum() for each in pieces
    )
    return [each.replace("\0", "/").strip() for each in pieces] if is_list else [text]


@lru_cache(maxsize=64)
def without_disc(name: str) -> tuple[str, int]:
    """("Box", 2) for "Box (Disc 2)", and ("", 1) for "CD1". The number is 0 if the name holds none."""
    if side := _SIDE.fullmatch(name):
        return "", ord(side[1].lower()) - ord("a") + 1
    if not (match := _DISC.search(name)):
        return name, 0
    number = match[1].lower()
    return name[: match.start()], int(number) if number.isdecimal() else _DISC_NAMES.index(number) + 1
