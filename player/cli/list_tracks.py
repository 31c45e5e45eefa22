"""`climax list`: the library's tracks, or those that hold some words."""

import argparse
from typing import TYPE_CHECKING

from player.cli import options
from player.cli.output import DONE, complain, write_json
from player.text import clock, readable

if TYPE_CHECKING:
    from player.library.library import Track

_TRACKS_AT_ONCE = 1000


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("words", metavar="WORD", nargs="*", help="a part of a title, an artist or an album")
    parser.add_argument(
        "--sort",
        choices=("artist", "album", "title", "duration", "plays", "path"),
        default="artist",
        help="the order (default: artist, then album and track)",
    )
    parser.add_argument("--reverse", action="store_true", help="largest or last first")
    parser.add_argument("--favourites", action="store_true", help="only the favourites")
    options.add_json(parser)


def run(args: argparse.Namespace, parser: argparse.ArgumentParser) -> int:
    from player.cli.stored import open_library
    from player.library.library import Query

    query = Query(" ".join(args.words), favourites=args.favourites, sort=args.sort, descending=args.reverse)
    show = _print_json if args.json else _print_line
    with open_library() as library:
        ids = library.tracks.find(query)
        for first in range(0, len(ids), _TRACKS_AT_ONCE):
            for track in library.tracks.get(ids[first : first + _TRACKS_AT_ONCE]):
                show(track)
        if not ids and not args.json:
            complain(
                "no track matches" if library.tracks.count() else "the library is empty; see `climax scan`"
            )
    return DONE


def _print_json(track: "Track") -> None:
    tags = track.tags
    write_json(
        {
            "path": str(track.path),
            "title": tags.title,
            "artist": tags.artist,
            "album": tags.album,
            "duration": round(tags.duration, 3),
            "missing": track.missing,
            "album_artist": tags.album_artist,
            "track": tags.track or None,
            "disc": tags.disc or None,
            "year": tags.year or None,
            "plays": track.plays,
            "favourite": track.favourite,
        }
    )


def _print_line(track: "Track") -> None:
    tags = track.tags
    name = " - ".join(filter(None, (tags.artist, tags.album, tags.title)))
    print(
        readable(f"{clock(tags.duration):>7}  {name}  ({'missing: ' if track.missing else ''}{track.path})")
    )
