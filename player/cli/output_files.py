"""Flags that each name one file to write, such as --cue and --midi."""

import argparse
from collections.abc import Callable, Iterable, Sized
from os.path import realpath  # Path.resolve raises for a link to itself
from pathlib import Path

from analysis.errors import FileError
from player.cli.output import DONE, FAILED, complain


class OutputFiles:
    """A file that cannot be written is reported, and the others go on."""

    def __init__(self, parser: argparse.ArgumentParser, flags: dict[str, Path | None]) -> None:
        """Ends the command if the flags do not suit each other."""
        self._parser = parser
        self._paths = {flag: path.absolute() for flag, path in flags.items() if path}
        self.status = DONE
        if len(set(map(realpath, self._paths.values()))) < len(self._paths):
            parser.error(f"{' and '.join(self._paths)} name the same file")

    def check_inputs(self, inputs: Sized) -> None:
        if self._paths and len(inputs) != 1:
            self._parser.error(f"{next(iter(self._paths))} names one file, so it needs exactly one input")

    def write(self, flag: str, source: Path, writer: Callable[[Path], object]) -> None:
        """Does nothing unless the flag was given."""
        from player.jobs.runner import attempt

        if path := self._paths.get(flag):
            is_source = realpath(path) == realpath(source)
            self.report([FileError(path, "that is the input itself") if is_source else attempt(writer, path)])

    def report(self, outcomes: Iterable[object]) -> None:
        for outcome in outcomes:
            if isinstance(outcome, FileError):
                complain(outcome)
                self.status = FAILED
