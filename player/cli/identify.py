"""`climax identify`: names the library song that each clip comes from."""

import argparse
import sys
from pathlib import Path
from typing import TYPE_CHECKING

from analysis.errors import FileError
from analysis.parts import file_of, name_of
from player.cli import options
from player.cli.output import ProgressBar, complain_of_no_files, report_each, write_json
from player.text import clock, readable

if TYPE_CHECKING:
    from player.jobs.identify import Named, PaperIdentifier

Answer = tuple[Path, "Named | None"]


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_paths(parser)
    parser.add_argument(
        "--method",
        choices=("auto", "pitch", "timbre", "sequence"),
        default="auto",
        help="auto (default) uses fingerprints; the papers' methods always name some song",
    )
    form = parser.add_mutually_exclusive_group()
    form.add_argument("--mpeg7", action="store_true", help="write the results as one MPEG-7 document")
    form.add_argument("--json", action="store_true", help="write one JSON object a line")


def run(args: argparse.Namespace, parser: argparse.ArgumentParser) -> int:
    from player.cli.stored import open_library, open_store
    from player.files.finding import find_audio
    from player.jobs.identify import Identifier, PaperIdentifier
    from player.jobs.runner import attempt

    with open_library() as library, open_store() as store:
        if args.method == "auto":
            name = Identifier(library, store).name_file
        else:
            name = _described(PaperIdentifier(library, store, args.method)).name_file
        clips = list(find_audio(args.paths))
        if not clips:
            complain_of_no_files(args.paths)
        outcomes = (
            clip if isinstance(clip, FileError) else attempt(lambda path: (path, name(path)), clip)
            for clip in clips
        )
        answers: list[Answer] = []
        show = answers.append if args.mpeg7 else _print_json if args.json else _print_line
        with ProgressBar("Identifying", lambda: len(clips)) as bar:
            status = report_each(outcomes, show, as_json=args.json, bar=bar)
    if args.mpeg7:
        _print_mpeg7(answers)
    return status


def match_fields(named: "Named | None") -> dict[str, object] | None:
    if named is None:
        return None
    track = named.track
    return {
        "path": str(file_of(track.path)),
        "offset": round(named.offset_in_file, 3),
        "score": round(named.score, 3),
        "speed": round(named.speed, 3),
        "pitch": round(named.pitch, 2),
        "title": track.tags.title,
        "artist": track.tags.artist,
        "missing": track.missing,
    }


def _described(identifier: "PaperIdentifier") -> "PaperIdentifier":
    from player.cli.batch import local_runner

    count = len(identifier.undescribed)
    with local_runner(count, None) as runner, ProgressBar("Describing the library", lambda: count) as bar:
        report_each(identifier.describe(runner), lambda _: None, as_json=False, bar=bar)
    return identifier


def _print_json(answer: Answer) -> None:
    write_json({"path": str(answer[0]), "match": match_fields(answer[1])})


def _print_line(answer: Answer) -> None:
    clip, named = answer
    if named is None:
        print(f"{readable(clip)}: no match")
        return
    song = " - ".join(filter(None, (named.track.tags.artist, named.track.tags.title)))
    place = ", ".join((clock(max(0.0, named.offset), tenths=True), *named.changes))
    print(readable(f"{clip}: {song}, at {place} ({name_of(named.track.path)})"))


def _print_mpeg7(answers: list[Answer]) -> None:
    from player.export.mpeg7 import Identification, mpeg7_document

    results = [
        Identification(clip, file_of(named.track.path), named.track.tags, named.offset_in_file, named.score)
        if named
        else Identification(clip, None, None, 0.0, 0.0)
        for clip, named in answers
    ]
    sys.stdout.buffer.write(mpeg7_document(results))
