"""`climax duplicates`: the library's files that hold the same recording. It deletes nothing."""

import argparse

from analysis.parts import file_of, name_of
from player.cli import options
from player.cli.output import DONE, ProgressBar, write_json
from player.text import readable


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_json(parser)


def run(args: argparse.Namespace, parser: argparse.ArgumentParser) -> int:
    from player.cli.stored import open_library, open_store
    from player.jobs.duplicates import find_duplicates

    with (
        open_library() as library,
        open_store() as store,
        ProgressBar("Comparing", lambda: 1) as bar,
    ):
        groups = find_duplicates(library, store, bar.partly)
    for group in groups:
        if args.json:
            write_json({"paths": [str(file_of(copy.track.path)) for copy in group]})
        else:
            print(
                *(f"{copy.quality.text:<16} {readable(name_of(copy.track.path))}" for copy in group),
                sep="\n",
                end="\n\n",
            )
    if not groups and not args.json:
        print("No recording is in the library twice.")
    return DONE
