"""`climax scan`: adds folders to the library, or refreshes the known ones."""

import argparse
from contextlib import AbstractContextManager, nullcontext
from os.path import isdir, realpath  # Path's own raise for a locked folder or a link to itself
from pathlib import Path
from typing import TYPE_CHECKING

from player.cli import options
from player.cli.output import DONE, FAILED, ProgressBar, complain, report_each, report_failure

if TYPE_CHECKING:
    from player.jobs.runner import Runner
    from player.library.library import Library


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_paths(parser, required=False)
    parser.add_argument("--tags-only", action="store_true", help="read the tags and analyse nothing")
    parser.add_argument(
        "--code-page",
        type=_code_page,
        metavar="NAME",
        help="read old tags in these folders as, say, cp949 or cp1251 from now on; auto guesses again",
    )
    options.add_jobs(parser)
    options.add_cluster(parser)
    options.add_json(parser)


def run(args: argparse.Namespace, parser: argparse.ArgumentParser) -> int:
    from player.cli.stored import open_library
    from player.files.finding import Link, is_address
    from player.files.locations import absolute

    addresses = [Link(path).unopened() for path in args.paths if is_address(path)]
    for refusal in addresses:
        report_failure(refusal, as_json=args.json)
    named = [absolute(path) for path in args.paths if not is_address(path)]
    if addresses and not named:
        return FAILED
    with open_library() as library, _cluster(args) as cluster:
        if not named and not library.folders.all():
            complain("the library has no folders yet; add one with `climax scan FOLDER`")
            return DONE
        if args.code_page:
            for folder in named or library.folders.all():
                library.folders.set_code_page(folder, None if args.code_page == "auto" else args.code_page)
        if not args.tags_only:
            library.scanned_files.retry_postponed()
        status = _read_tags(library, named, args.jobs, as_json=args.json)
        if not args.tags_only:
            status = max(status, _analyse(library, named, args.jobs, cluster, as_json=args.json))
        if not args.json:
            _summarise(library)
    return FAILED if addresses else status


def _cluster(args: argparse.Namespace) -> "AbstractContextManager[Runner | None]":
    """Joined before the tags are read, so that a wrong address is not found out an hour later."""
    if not args.cluster or args.tags_only:
        return nullcontext()
    from player.cli.batch import join_cluster

    return join_cluster(args.cluster, args.jobs)


def _read_tags(library: "Library", named: list[Path], jobs: int | None, *, as_json: bool) -> int:
    from player.jobs.scan import scan_tags
    from player.library.moves import is_absent

    with ProgressBar("Reading tags", lambda: None) as bar:
        failures = list(scan_tags(library, named or None, bar.partly, jobs))
    for failure in failures:
        report_failure(failure, as_json=as_json)
    for folder in library.folders.all():
        if (not named or folder in named) and is_absent(folder):
            complain(f"{folder} is absent or empty; any tracks that it had are kept, as missing")
    return FAILED if failures else DONE


def _analyse(
    library: "Library",
    named: list[Path],
    jobs: int | None,
    cluster: "Runner | None",
    *,
    as_json: bool,
) -> int:
    from player.cli.batch import local_runner
    from player.cli.stored import open_store
    from player.jobs.scan import analyse_tracks, drop_old_fingerprints, pending_analysis

    with open_store() as store:
        paths = pending_analysis(library, store)
        if named and all(map(isdir, named)):  # a playlist's tracks may be anywhere
            # A link may have led to a track that goes by a path elsewhere.
            places = {*named, *(Path(realpath(folder)) for folder in named)}
            paths = [
                path
                for path in paths
                if not places.isdisjoint((*path.parents, *Path(realpath(path)).parents))
            ]
        with (
            nullcontext(cluster) if cluster else local_runner(len(paths), jobs) as runner,
            ProgressBar("Analysing", lambda: len(paths)) as bar,
        ):
            outcomes = analyse_tracks(library, store, runner, paths)
            status = report_each(outcomes, lambda song: None, as_json=as_json, bar=bar)
        drop_old_fingerprints(library, store)
    return status


def _summarise(library: "Library") -> None:
    count, missing = library.tracks.count(), library.tracks.count_missing()
    absent = f", {missing:,} missing" if missing else ""
    print(f"{count:,} track{'' if count == 1 else 's'} in the library{absent}.")


def _code_page(text: str) -> str:
    from player.library.folders import check_code_page

    try:
        return "auto" if text.lower() == "auto" else check_code_page(text)
    except ValueError as error:
        raise argparse.ArgumentTypeError(str(error)) from None
