"""`climax sing`: the notes and bars of a sung tune."""

import argparse
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from analysis.errors import FileError
from player.cli import options
from player.cli.output import ProgressBar, complain_of_no_files, report_each, write_json
from player.cli.output_files import OutputFiles
from player.text import clock, readable

if TYPE_CHECKING:
    from analysis.singing.tune import Tune


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_paths(parser)
    parser.add_argument(
        "--method", choices=("auto", "paper"), default="auto", help="paper is that of Park, Shin and Lee"
    )
    parser.add_argument("--midi", metavar="FILE", type=options.output_path, help="write a MIDI file")
    parser.add_argument("--musicxml", metavar="FILE", type=options.output_path, help="write a score")
    parser.add_argument("--metre", choices=("2/4", "3/4", "4/4", "6/8"), help="the metre, if you know it")
    options.add_jobs(parser)
    options.add_json(parser)


def run(args: argparse.Namespace, parser: argparse.ArgumentParser) -> int:
    from player.cli.batch import local_runner
    from player.export.midi import write_midi
    from player.export.musicxml import write_musicxml
    from player.jobs.runner import Ticket
    from player.jobs.singing import find_takes, transcribe

    files = list(find_takes(args.paths))
    outputs = OutputFiles(parser, {"--midi": args.midi, "--musicxml": args.musicxml})
    outputs.check_inputs(files)
    if not files:
        complain_of_no_files(args.paths, "audio or .notes")

    def finish(result: "tuple[Path, Tune]") -> None:
        source, tune = result
        (_print_json if args.json else _print_table)(source, tune)
        outputs.write("--midi", source, partial(write_midi, tune=tune))
        outputs.write("--musicxml", source, partial(write_musicxml, tune=tune, title=source.stem))

    task = partial(transcribe, method=args.method, metre=args.metre)
    with local_runner(len(files), args.jobs) as runner, ProgressBar("Listening", lambda: len(files)) as bar:
        tickets = (
            (None, Ticket.done(each) if isinstance(each, FileError) else runner.submit(task, each))
            for each in files
        )
        outcomes = (outcome for _, outcome in runner.in_order(tickets))
        return max(report_each(outcomes, finish, as_json=args.json, bar=bar), outputs.status)


def _print_json(path: Path, tune: "Tune") -> None:
    from analysis.singing.key import find_key

    rhythm, key = tune.rhythm, find_key(tune.take.notes)
    write_json(
        {
            "path": str(path),
            "notes": [
                {name: round(value, 3) for name, value in vars(note).items()} for note in tune.take.notes
            ],
            "metre": rhythm.metre,
            "tempo": rhythm.tempo and round(rhythm.tempo, 1),
            "bars": [round(bar, 3) for bar in rhythm.bars] or None,
            "sure": rhythm.sure,
            "key": key.name if key and not tune.take.remark else None,
            "rule": rhythm.rule,
            "note": tune.remark or None,
        }
    )


def _print_table(path: Path, tune: "Tune") -> None:
    from bisect import bisect_right
    from itertools import groupby

    from analysis.singing.key import Key, find_key, meant_pitches
    from player.jobs.singing import summary_of

    notes, key = tune.take.notes, find_key(tune.take.notes) or Key(0, "major")
    print(f"{readable(path)}\n  {summary_of(tune)}")
    spelt = map(key.spell, meant_pitches(notes))
    names = [f"{letter}{'#' * alter}{'b' * -alter}{octave}" for letter, alter, octave in spelt]
    lines = tune.rhythm.bars or [note.start for note in notes[::8]]
    for _, bar in groupby(range(len(notes)), lambda index: bisect_right(lines, notes[index].start + 0.06)):
        indices = list(bar)
        print(f"  {clock(notes[indices[0]].start, tenths=True):>8} ", *(names[index] for index in indices))
    print()
