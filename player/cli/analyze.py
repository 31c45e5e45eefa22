"""`climax analyze`: the sections, choruses and climax of each song."""

import argparse
from collections.abc import Sequence
from pathlib import Path

from player.cli import options
from player.cli.output import report_each


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_paths(parser)
    parser.add_argument(
        "--method",
        choices=("auto", "paper"),
        default="auto",
        help="auto (default) is the most accurate; paper is that of Kim and Oh (2006)",
    )
    parser.add_argument("--fresh", action="store_true", help="analyse again instead of using stored results")
    options.add_jobs(parser)
    options.add_cluster(parser)
    options.add_json(parser)


def run(args: argparse.Namespace, parser: argparse.ArgumentParser) -> int:
    return analyse_and_print(
        args.paths, args.method, fresh=args.fresh, jobs=args.jobs, cluster=args.cluster, as_json=args.json
    )


def analyse_and_print(
    paths: Sequence[str | Path],
    method: str,
    *,
    fresh: bool = False,
    jobs: int | None = None,
    cluster: str | None = None,
    as_json: bool = False,
) -> int:
    from player.cli import song_report
    from player.cli.batch import open_batch
    from player.cli.marks_lookup import open_marks
    from player.cli.stored import open_store
    from player.jobs.analyse import analyse_files, with_marks

    with (
        open_store() as store,
        open_marks() as marks_of,
        open_batch("Analysing", paths, jobs, cluster) as batch,
    ):
        songs = analyse_files(
            batch.files, store, batch.runner, method=method, fresh=fresh, progress=batch.progress
        )
        show = song_report.print_json if as_json else song_report.print_table
        return report_each(
            songs, lambda song: show(with_marks(song, marks_of(song.sound))), as_json=as_json, bar=batch.bar
        )
