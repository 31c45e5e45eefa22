"""Arguments that several commands share."""

import argparse
import glob
import os
import re
from pathlib import Path

_MOST_JOBS = 100_000
_ADDRESS = re.compile(r"((tcp|tls)://)?([\w.-]+|\[[0-9a-fA-F:.]+\]):(?P<port>[0-9]{1,5})")


def add_paths(parser: argparse.ArgumentParser, *, required: bool = True, addresses: bool = False) -> None:
    parser.add_argument(
        "paths",
        metavar="PATH",
        nargs="+" if required else "*",
        type=path_text,
        help="a file, or a folder to search for audio"
        + addresses * ", or the web address of a song, a list or a page",
    )


def add_web(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--web", action="store_true", help="also fetch the addresses in local playlists")


def add_json(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="write one JSON object a line")


def add_jobs(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--jobs", type=_count, metavar="N", help="files at a time (default: one a core)")


def add_cluster(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--cluster",
        type=_address,
        metavar="ADDRESS",
        help="do the work on the Dask cluster whose scheduler is at, say, tcp://host:8786",
    )


def _address(text: str) -> str:
    match = _ADDRESS.fullmatch(text)
    if not match or not 0 < int(match["port"]) < 65536:
        raise argparse.ArgumentTypeError(f"'{text}' is not a scheduler's address, such as tcp://host:8786")
    return text


def expanded(argument: str) -> list[str]:
    """What a shell would make of `*` and `?`, which Windows' shells leave alone. Brackets are letters."""
    if argument.startswith("-") or "://" in argument or not re.search(r"[*?]", argument):
        return [argument]
    pattern = argument.replace("[", "[[]")
    names = sorted(glob.glob(pattern), key=str.casefold)  # noqa: PTH207 (it may be absolute)
    return [f".{os.sep}{name}" if name.startswith("-") else name for name in names] or [argument]


def output_path(text: str) -> Path:
    return Path(path_text(text))


def path_text(text: str) -> str:
    if not text:  # an unset shell variable would otherwise mean the whole working folder
        raise argparse.ArgumentTypeError("a path cannot be empty")
    return text


def _count(text: str) -> int:
    if not text.isdecimal() or not 1 <= int(text) <= _MOST_JOBS:
        raise argparse.ArgumentTypeError(f"'{text}' is not a whole number from 1 to {_MOST_JOBS:,}")
    return int(text)
