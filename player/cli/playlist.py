"""`climax playlist`: the entries of a playlist, and the file that each names here."""

import argparse

from analysis.errors import FileError
from player.cli import options
from player.cli.output import DONE, FAILED, report_failure, write_json
from player.text import readable


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "file", metavar="FILE", type=options.path_text, help="an M3U, M3U8, PLS, XSPF, WPL or ASX playlist"
    )
    options.add_json(parser)


def run(args: argparse.Namespace, parser: argparse.ArgumentParser) -> int:
    from player.files.finding import Link, is_address
    from player.files.locations import absolute
    from player.files.playlist_files import read_playlist

    try:
        if is_address(args.file):
            raise Link(args.file).unopened()
        entries = read_playlist(absolute(args.file))
    except FileError as error:
        report_failure(error, as_json=args.json)
        return FAILED
    for entry in entries:
        if args.json:
            path = str(entry.path) if entry.path else None
            write_json({"location": entry.location, "path": path, "title": entry.title})
        else:
            state = "found" if entry.path else "web" if entry.is_web_address else "missing"
            print(f"{state:<9}{readable(entry.path or entry.location)}")
    if not entries and not args.json:
        print("The playlist has no entries.")
    return DONE
