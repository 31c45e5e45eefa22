"""`climax mark`: replaces a song's choruses with the user's own."""

import argparse
import re
from contextlib import closing
from pathlib import Path
from typing import TYPE_CHECKING

from analysis.errors import FileError
from player.cli import options
from player.cli.output import DONE, FAILED, report_failure

if TYPE_CHECKING:
    from player.jobs.analyse import Analysed

_TIME = r"\s*((?:\d{1,4}:){0,2}(?:\d{1,9}\.?\d*|\.\d+))\s*"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "file",
        metavar="FILE",
        type=options.path_text,
        help="a song or its web address; it need not be in the library",
    )
    action = parser.add_mutually_exclusive_group(required=True)
    action.add_argument(
        "--chorus",
        action="append",
        type=_span,
        metavar="START-END",
        help="such as 61.2-88 or 1:01.2-1:28; give one for each chorus, the climax first",
    )
    action.add_argument("--reset", action="store_true", help="remove your marks from the song")
    options.add_json(parser)


def run(args: argparse.Namespace, parser: argparse.ArgumentParser) -> int:
    from player.cli import song_report
    from player.cli.web_files import WebFiles
    from player.files.finding import is_address
    from player.files.locations import absolute

    status = DONE
    with closing(WebFiles()) as web:
        listed = list(web.listed([args.file])) if is_address(args.file) else [absolute(args.file)]
        if args.chorus and len(listed) > 1:
            parser.error(f"the address lists {len(listed)} songs, and --chorus marks one")
        for path in web.fetched(listed):
            try:
                if isinstance(path, FileError):
                    raise path
                song = _mark(path, name := web.name_and_release(path), args.chorus, parser)
            except FileError as error:
                report_failure(web.named(error), as_json=args.json)
                status = FAILED
            else:
                if not args.json:
                    song_report.print_table(song, name)
    return status


def _mark(
    path: Path, name: str, times: list[tuple[float, float]] | None, parser: argparse.ArgumentParser
) -> "Analysed":
    from analysis.span import Span
    from player.cli.stored import open_library, open_store
    from player.files.stamps import stamp_of
    from player.jobs.analyse import analyse_files, with_marks
    from player.jobs.runner import ProcessRunner
    from player.library.marks import with_choruses
    from player.text import readable

    with open_library() as library, open_store() as store, ProcessRunner() as runner:
        stamp = stamp_of(path)
        (song,) = analyse_files([path], store, runner)
        if isinstance(song, FileError):
            raise song
        marks = None
        if times:
            shown = library.marks.get(song.sound) or song.analysis.structure
            try:
                marks = with_choruses(shown, [Span(*each) for each in times], song.analysis.duration)
            except ValueError as error:
                parser.error(readable(f"{name}: {error}"))
        library.marks.set(song.sound, marks)
        library.scanned_files.record_sound(path, stamp, song.sound, song.analysis.duration)
    return with_marks(song, marks)


def _span(text: str) -> tuple[float, float]:
    match = re.fullmatch(f"{_TIME}[-–]{_TIME}", text)
    if not match:
        raise argparse.ArgumentTypeError(f"{text!r} is not START-END, such as 61.2-88")
    start, end = map(_seconds, match.groups())
    if start >= end:
        raise argparse.ArgumentTypeError(f"{text!r} does not end after it starts")
    return start, end


def _seconds(clock: str) -> float:
    return sum(float(part) * 60.0**place for place, part in enumerate(reversed(clock.split(":"))))
