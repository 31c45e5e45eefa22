"""Finds a song's cover picture."""

import re
from contextlib import suppress
from pathlib import Path

from analysis.limits import LARGEST_COVER_BYTES
from analysis.parts import file_of
from player.files.naming_habits import without_disc
from player.files.raw_tags import read_raw

_NAMES = ("cover", "folder", "front", "album")
_SUFFIXES = (".jpg", ".jpeg", ".png", ".webp")
_FRONT = re.compile(r"front|cover|albumart.*large", re.IGNORECASE)
_NOT_FRONT = re.compile(r"back|inlay|inside|tray|booklet|spectr", re.IGNORECASE)
_PICTURE_FOLDERS = ("artwork", "art", "covers", "cover", "scans")


def read_cover(path: Path) -> bytes | None:
    """The picture in the file, or else the one in its folder, or in the folder above a disc's."""
    file = file_of(path)
    embedded = read_raw(file, duration=False, cover=True).cover
    if embedded and len(embedded) <= LARGEST_COVER_BYTES:
        return embedded
    name, disc = without_disc(file.parent.name)
    for folder in file.parents[: 2 if disc else 1]:
        with suppress(OSError):
            if picture := _picture_in(folder, file.stem if folder == file.parent else name):
                return picture.read_bytes()
    return None


def _picture_in(folder: Path, own_name: str) -> Path | None:
    children = sorted(folder.iterdir())
    for inner in [child for child in children if child.name.lower() in _PICTURE_FOLDERS and child.is_dir()]:
        children += sorted(inner.iterdir())

    def rank(picture: Path) -> int | None:
        stem = picture.stem.lower()
        if stem in (own_name.lower(), *_NAMES):
            return stem != own_name.lower()
        is_front = (_FRONT.search(stem) or stem == folder.name.lower()) and not _NOT_FRONT.search(stem)
        return 2 if is_front else None

    ranked = [
        (place, child)
        for child in children
        if child.suffix.lower() in _SUFFIXES and (place := rank(child)) is not None
    ]
    ranked.sort(key=lambda each: each[0])
    return next(
        (each for _, each in ranked if each.is_file() and each.stat().st_size <= LARGEST_COVER_BYTES), None
    )
