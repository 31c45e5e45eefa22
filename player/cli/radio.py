"""`climax radio`: finds, names and cuts out the songs in a broadcast."""

import argparse
from dataclasses import asdict
from datetime import datetime
from functools import partial
from typing import TYPE_CHECKING

from analysis.errors import FileError
from player.cli import options
from player.cli.output import ProgressBar, complain, complain_of_no_files, report_each, write_json
from player.cli.output_files import OutputFiles
from player.text import clock, readable

if TYPE_CHECKING:
    from player.jobs.radio import Broadcast


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_paths(parser)
    parser.add_argument(
        "--method", choices=("auto", "paper"), default="auto", help="paper is that of Yoon and Park (2010)"
    )
    parser.add_argument(
        "--split", metavar="FOLDER", type=options.output_path, help="write each song as its own file"
    )
    parser.add_argument("--cue", metavar="FILE", type=options.output_path, help="write a cue sheet")
    parser.add_argument("--csv", metavar="FILE", type=options.output_path, help="write the airplay log")
    parser.add_argument(
        "--started",
        metavar="DATETIME",
        type=_moment,
        help="when the recording began, for the log's clock times",
    )
    options.add_json(parser)


def run(args: argparse.Namespace, parser: argparse.ArgumentParser) -> int:
    from player.cli.stored import open_library, open_store
    from player.export.broadcast import write_airplay_log, write_broadcast_cue
    from player.export.splitting import split_recording
    from player.files.finding import find_audio
    from player.jobs.radio import monitor_recording
    from player.jobs.runner import attempt

    files = list(find_audio(args.paths))
    outputs = OutputFiles(parser, {"--cue": args.cue, "--csv": args.csv})
    outputs.check_inputs(files)
    if not files:
        complain_of_no_files(args.paths)

    def finish(broadcast: "Broadcast") -> None:
        (_print_json if args.json else _print_table)(broadcast)
        recording, airings, programme = broadcast.path, broadcast.airings(), broadcast.programme
        for span in programme.damaged:
            complain(f"{recording}: damaged from {clock(span.start)} to {clock(span.end)}; skipped")
        outputs.write("--csv", recording, lambda path: write_airplay_log(path, airings, args.started))
        outputs.write(
            "--cue", recording, lambda path: write_broadcast_cue(path, recording, airings, programme.duration)
        )
        if args.split:
            outputs.report(split_recording(recording, airings, args.split.absolute()))

    with (
        open_library() as library,
        open_store() as store,
        ProgressBar("Listening", lambda: len(files)) as bar,
    ):
        task = partial(
            monitor_recording, method=args.method, library=library, store=store, progress=bar.partly
        )
        outcomes = (file if isinstance(file, FileError) else attempt(task, file) for file in files)
        return max(report_each(outcomes, finish, as_json=args.json, bar=bar), outputs.status)


def _print_json(broadcast: "Broadcast") -> None:
    from analysis.report import rounded
    from player.cli.identify import match_fields

    programme = broadcast.programme
    segments = [
        asdict(rounded(each))
        | {"label": each.label, "match": match_fields(broadcast.named(each)), "repeat_of": each.repeat_of}
        for each in programme.segments
    ]
    damaged = [asdict(rounded(span)) for span in programme.damaged]
    write_json(
        {
            "path": str(broadcast.path),
            "duration": round(programme.duration, 3),
            "segments": segments,
            "damaged": damaged,
        }
    )


def _print_table(broadcast: "Broadcast") -> None:
    print(f"{readable(broadcast.path)}  ({clock(broadcast.programme.duration)})")
    for segment in broadcast.programme.segments:
        print(f"  {clock(segment.start):>8}  {clock(segment.end):>8}  {readable(broadcast.name_of(segment))}")
    print()


def _moment(text: str) -> datetime:
    try:
        return datetime.fromisoformat(text)
    except ValueError:
        raise argparse.ArgumentTypeError(
            f"'{text}' is not a date and time such as 2026-06-06T18:00"
        ) from None
