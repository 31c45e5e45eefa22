"""`climax list`: the library's tracks, or those that hold some words."""

import argparse
import hashlib
import sys
from collections.abc import Iterable
from contextlib import suppress
from typing import TYPE_CHECKING

from analysis.parts import file_of, part_at
from player.cli import options
from player.cli.output import DONE, complain, write_json
from player.text import clock, readable

if TYPE_CHECKING:
    from player.library.library import Track

_TRACKS_AT_ONCE = 1000
_WIDEST_IN_A_TERMINAL = 32  # cells


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("words", metavar="WORD", nargs="*", help="a part of a title, an artist or an album")
    parser.add_argument(
        "--sort",
        choices=(
            "artist",
            "album",
            "title",
            "duration",
            "plays",
            "path",
            "year",
            "genre",
            "tempo",
            "added",
            "format",
            "chorus",
        ),
        default="artist",
        help="the order (default: artist, then album and track)",
    )
    parser.add_argument(
        "--where", default="", metavar="QUERY", help='such as "genre:pop year:1990..1999 bpm:120..130"'
    )
    parser.add_argument("--reverse", action="store_true", help="largest or last first")
    parser.add_argument("--favourites", action="store_true", help="only the favourites")
    options.add_json(parser)


def run(args: argparse.Namespace, parser: argparse.ArgumentParser) -> int:
    from player.cli.stored import open_library
    from player.jobs.findings import catch_up_findings
    from player.library.database import StorageError
    from player.library.library import Query
    from player.library.search_syntax import BadSearch

    query = Query(
        " ".join(args.words), args.where, favourites=args.favourites, sort=args.sort, descending=args.reverse
    )
    try:
        query.as_sql()
    except BadSearch as error:
        parser.error(readable(error))
    with open_library() as library:
        if args.where or args.sort in ("tempo", "chorus"):
            with suppress(StorageError):  # the home may be read-only
                catch_up_findings(library)
        ids = library.tracks.find(query)
        blocks = (ids[first : first + _TRACKS_AT_ONCE] for first in range(0, len(ids), _TRACKS_AT_ONCE))
        tracks = (track for block in blocks for track in library.tracks.get(block))
        if args.json:
            for track in tracks:
                _print_json(track)
        else:
            _print_table(tracks)
        if not ids and not args.json:
            complain(
                "no track matches" if library.tracks.count() else "the library is empty; see `climax scan`"
            )
    return DONE


def _print_json(track: "Track") -> None:
    tags, part = track.tags, part_at(track.path)
    write_json(
        {
            "path": str(file_of(track.path)),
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
            "artists": tags.artists,
            "genre": tags.genre,
            "album_id": track.album_key and hashlib.sha256(track.album_key).hexdigest()[:16],
            "start": round(part.start, 3) if part else None,
            "end": round(part.start + part.length_within(part.start + tags.duration), 3) if part else None,
            "tempo": track.tempo and round(track.tempo, 1),
        }
    )


def _print_table(tracks: "Iterable[Track]") -> None:
    """A terminal gets long names cut short, and a pipe gets them whole."""
    from rich.cells import cell_len, set_cell_size

    rows = [
        [
            readable(text)
            for text in (
                clock(each.tags.duration),
                each.tags.credit,
                each.tags.album,
                each.tags.title,
                f"{'missing: ' * each.missing}{file_of(each.path)}",
            )
        ]
        for each in tracks
    ]
    widest = _WIDEST_IN_A_TERMINAL if sys.stdout.isatty() else sys.maxsize
    widths = [min(widest, max((cell_len(row[column]) for row in rows), default=0)) for column in (1, 2, 3)]
    for length, *names, path in rows:
        cells = (
            set_cell_size(name, width) if cell_len(name) <= width else set_cell_size(name, width - 1) + "…"
            for name, width in zip(names, widths, strict=True)
            if width
        )
        print(f"{length:>7}", *cells, path, sep="  ")
