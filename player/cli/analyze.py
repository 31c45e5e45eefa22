"""`climax analyze`: the sections, choruses and climax of each song."""

import argparse
from collections.abc import Callable, Sequence, Sized
from pathlib import Path
from typing import TYPE_CHECKING

from player.cli import options
from player.cli.output_files import OutputFiles

if TYPE_CHECKING:
    from player.jobs.analyse import Analysed


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_paths(parser, addresses=True)
    options.add_web(parser)
    parser.add_argument(
        "--method",
        choices=("auto", "paper"),
        default="auto",
        help="auto (default) is the most accurate; paper is that of Kim and Oh (2006)",
    )
    parser.add_argument("--fresh", action="store_true", help="analyse again instead of using stored results")
    parser.add_argument(
        "--plot", metavar="FILE", type=_picture_path, help="draw the song's map, as PNG or SVG"
    )
    parser.add_argument(
        "--labels", metavar="FILE", type=options.output_path, help="write the sections as Audacity labels"
    )
    options.add_jobs(parser)
    options.add_cluster(parser)
    options.add_json(parser)


def run(args: argparse.Namespace, parser: argparse.ArgumentParser) -> int:
    from player.files.label_files import write_labels
    from player.library.marks import to_labels

    outputs = OutputFiles(parser, {"--plot": args.plot, "--labels": args.labels})

    def write_files(song: "Analysed") -> None:
        outputs.write(
            "--labels", song.path, lambda path: write_labels(path, to_labels(song.analysis.structure))
        )
        outputs.write("--plot", song.path, lambda path: _draw(path, song))

    status = analyse_and_print(
        args.paths,
        args.method,
        write_files,
        fresh=args.fresh,
        jobs=args.jobs,
        cluster=args.cluster,
        as_json=args.json,
        web=args.web,
        check_inputs=outputs.check_inputs,
    )
    return max(status, outputs.status)


def analyse_and_print(
    paths: Sequence[str | Path],
    method: str,
    then: Callable[["Analysed"], None] = lambda song: None,
    *,
    fresh: bool = False,
    jobs: int | None = None,
    cluster: str | None = None,
    as_json: bool = False,
    web: bool = False,
    check_inputs: Callable[[Sized], object] = lambda first: None,
) -> int:
    from player.cli import song_report
    from player.cli.batch import open_batch
    from player.cli.marks_lookup import open_marks
    from player.cli.stored import open_store
    from player.jobs.analyse import analyse_files, with_marks

    def show(song: "Analysed", name: str) -> None:
        song = with_marks(song, marks_of(song.sound))
        (song_report.print_json if as_json else song_report.print_table)(song, name)
        then(song)

    with (
        open_store() as store,
        open_marks() as marks_of,
        open_batch("Analysing", paths, jobs, cluster, web=web, check_inputs=check_inputs) as batch,
    ):
        songs = analyse_files(
            batch.files, store, batch.runner, method=method, fresh=fresh, progress=batch.progress
        )
        return batch.report(songs, show, as_json=as_json)


def _draw(path: Path, song: "Analysed") -> None:
    from player.ui.map.picture import write_map_picture

    write_map_picture(path, song.analysis)


def _picture_path(text: str) -> Path:
    if Path(text).suffix.lower() not in (".png", ".svg"):
        raise argparse.ArgumentTypeError(f"'{text}' must end in .png or .svg")
    return Path(text)
