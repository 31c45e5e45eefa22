"""Scores the tag and playlist readers against each folder's expected.json.

python benchmarks/real_files.py TAGS_FOLDER PLAYLISTS_FOLDER
"""

import argparse
import json
import time
from collections.abc import Callable
from contextlib import suppress
from itertools import groupby
from pathlib import Path
from typing import Any

from tinytag import TinyTag, TinyTagException

from analysis.errors import FileError
from player.library.playlist_files import read_playlist
from player.library.tags import Tags, read_folder_tags, read_tags

DURATION_TOLERANCE_S = 0.2
TIMED_RUNS = 15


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


def least_seconds(read: Callable[[list[Path]], object], paths: list[Path]) -> float:
    times = []
    for _ in range(TIMED_RUNS):
        start = time.process_time()
        read(paths)
        times.append(time.process_time() - start)
    return min(times)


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
    for which, files in (("all files", paths), ("its formats", list(filter(TinyTag.is_supported, paths)))):
        ratio = least_seconds(by_folder, files) / least_seconds(tinytag_alone, files)
        print(f"time against tinytag alone, {which}: {ratio:.2f}")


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


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tags", type=Path)
    parser.add_argument("playlists", type=Path)
    args = parser.parse_args()
    score_tags(args.tags)
    score_playlists(args.playlists)
