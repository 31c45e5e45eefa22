"""Scores the tag and playlist readers against each folder's expected.json.

python -m benchmarks.accuracy.real_files TAGS_FOLDER PLAYLISTS_FOLDER [--locales /usr/share/locale]
"""

import argparse
import gettext
import json
import random
import time
from collections.abc import Callable
from contextlib import suppress
from itertools import groupby
from pathlib import Path
from typing import Any

from tinytag import TinyTag, TinyTagException

from analysis.errors import FileError
from player.files import code_pages
from player.files.playlist_files import read_playlist
from player.files.tags import Tags, read_folder_tags, read_tags

DURATION_TOLERANCE_S = 0.2
TIMED_RUNS = 15
LANGUAGES = {"ko": "cp949", "ja": "cp932", "zh_CN": "gbk", "zh_TW": "cp950", "ru": "cp1251"}
LANGUAGES |= dict.fromkeys(("de", "fr", "es", "pt", "it", "sv"), "cp1252")
CATALOGUES = ("iso_3166-2", "iso_639-2", "iso_4217", "shared-mime-info", "gst-plugins-base-1.0")
NAME_BYTES = range(4, 21)
TRIALS = 500


def expectations(folder: Path) -> dict[Path, Any]:
    return {folder / name: each for name, each in json.loads((folder / "expected.json").read_bytes()).items()}


def matches(tags: Tags | FileError, expected: dict[str, Any]) -> bool:
    return (
        isinstance(tags, Tags)
        and all(
            getattr(tags, name) == expected[name] for name in ("title", "artist", "album") if name in expected
        )
        and abs(tags.duration - expected.get("duration", tags.duration)) <= DURATION_TOLERANCE_S
    )


def by_folder(paths: list[Path]) -> list[Tags | FileError]:
    return [
        tags
        for _, files in groupby(paths, lambda path: path.parent)
        for tags in read_folder_tags(list(files))
    ]


def tinytag_alone(paths: list[Path]) -> None:
    for path in paths:
        with suppress(TinyTagException):
            TinyTag.get(path)


def seconds(read: Callable[[list[Path]], object], paths: list[Path]) -> float:
    start = time.process_time()
    read(paths)
    return time.process_time() - start


def time_ratio(paths: list[Path]) -> float:
    """The two take turns, so that a busy machine slows both."""
    runs = [(seconds(by_folder, paths), seconds(tinytag_alone, paths)) for _ in range(TIMED_RUNS)]
    return min(ours for ours, _ in runs) / min(floor for _, floor in runs)


def score_tags(folder: Path) -> None:
    expected = {path: each for path, each in expectations(folder).items() if each["playable"]}
    paths = sorted(expected)
    readings = {
        "by folder": by_folder(paths),
        "one at a time": [read_tags(path) for path in paths],
        "without neighbours": [read_folder_tags([path])[0] for path in paths],
    }
    for way, found in readings.items():
        wrong = {
            path: tags for path, tags in zip(paths, found, strict=True) if not matches(tags, expected[path])
        }
        print(f"tags, {way}: {len(paths) - len(wrong)} of {len(paths)}")
        for path, tags in wrong.items():
            print(f"  {path}: {tags}")
    for which, files in (
        ("all files", paths),
        ("formats that it reads", list(filter(TinyTag.is_supported, paths))),
    ):
        print(f"time against tinytag alone, {which}: {time_ratio(files):.2f}")


def score_playlists(folder: Path) -> None:
    expected = expectations(folder)
    right = 0
    for path, locations in expected.items():
        try:
            found: object = [entry.location for entry in read_playlist(path)]
        except FileError as error:
            found = error.cause
        right += found == locations
        if found != locations:
            print(f"  {path}: {found}")
    print(f"playlists: {right} of {len(expected)}")


def short_names(locales: Path, language: str) -> list[bytes]:
    names = set()
    for catalogue in CATALOGUES:
        with suppress(OSError):
            for name in gettext.translation(catalogue, locales, [language])._catalog.values():
                with suppress(UnicodeEncodeError):
                    names.add(name.encode(LANGUAGES[language]))
    return sorted(name for name in names if len(name) in NAME_BYTES and not name.isascii())


def score_short_names(locales: Path) -> None:
    """Translated names of places and things stand in for titles, in files that have no neighbours."""
    for language, codec in LANGUAGES.items():
        names, chance = short_names(locales, language), random.Random(0)
        for count in (1, 3) if len(names) >= 3 else ():
            right = 0
            for _ in range(TRIALS):
                fields = chance.sample(names, count)
                (page,) = code_pages.settle([code_pages.weigh(fields)])
                right += all(code_pages.decode_guessed(each, page) == each.decode(codec) for each in fields)
            print(f"{language}, {count} of {len(names)} names: {right / TRIALS:.1%}")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tags", type=Path)
    parser.add_argument("playlists", type=Path)
    parser.add_argument("--locales", type=Path, help="a folder of gettext translations")
    args = parser.parse_args()
    score_tags(args.tags)
    score_playlists(args.playlists)
    if args.locales:
        score_short_names(args.locales)
