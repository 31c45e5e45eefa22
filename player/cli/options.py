"""Arguments that several commands share."""

import argparse


def add_paths(parser: argparse.ArgumentParser, *, required: bool = True) -> None:
    parser.add_argument(
        "paths",
        metavar="PATH",
        nargs="+" if required else "*",
        type=_path,
        help="a file, or a folder to search for audio",
    )


def add_json(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="write one JSON object a line")


def add_jobs(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--jobs", type=_count, metavar="N", help="files at a time (default: one a core)")


def add_cluster(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--cluster",
        metavar="ADDRESS",
        help="do the work on the Dask cluster whose scheduler is at, say, tcp://host:8786",
    )


def _path(text: str) -> str:
    if not text:  # an unset shell variable would otherwise mean the whole working folder
        raise argparse.ArgumentTypeError("a path cannot be empty")
    return text


def _count(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError(f"'{text}' is not a whole number from 1 up")
    return int(text)
