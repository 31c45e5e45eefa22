"""Prints one `climax analyze --json` line for every chroma table in a folder, by the shipped model.

    python -m benchmarks.accuracy.billboard FOLDER [--unseen] | python -m corpus.scoring

--unseen keeps only the fifth of the songs that trained nothing and chose nothing.
"""

import argparse
import os
import sys
from dataclasses import asdict
from pathlib import Path

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

from analysis.allocator import keep_freed_memory
from analysis.errors import FileError
from analysis.report import report_of
from analysis.song import SongAnalysis
from analysis.span import Span
from analysis.structure.auto import find_structure_in_table
from analysis.structure.model import Model
from analysis.structure.repeats import TABLE_HOP_S
from analysis.structure.types import with_silence
from corpus.billboard import UNSEEN_FOLD, fold_of, read_chroma
from player.cli.output import report_failure, write_json
from player.jobs.runner import attempt


def analyse_table(table: Path, model: Model | None = None) -> dict[str, object]:
    chroma = read_chroma(table)
    structure, audible = find_structure_in_table(chroma, model)
    duration = len(chroma) * TABLE_HOP_S
    structure = with_silence(structure, Span(0.0, duration))
    return asdict(report_of(table, SongAnalysis("auto", duration, audible, structure, b"")))


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--unseen", action="store_true")
    args = parser.parse_args()
    if not args.folder.is_dir():
        parser.error(f"{args.folder} is not a folder")
    keep_freed_memory()
    status = 0
    for table in sorted(args.folder.absolute().glob("*.npz")):
        if args.unseen and fold_of(table) != UNSEEN_FOLD:
            continue
        outcome = attempt(analyse_table, table)
        if isinstance(outcome, FileError):
            report_failure(outcome, as_json=True)
            status = 1
        else:
            write_json(outcome)
    return status


if __name__ == "__main__":
    sys.exit(main())
