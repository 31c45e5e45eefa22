"""What commands write: JSON lines, errors and progress."""

import errno
import io
import json
import os
import re
import sys
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from typing import TypeVar

from analysis.errors import FileError
from analysis.parts import part_at
from player.text import readable

Outcome = TypeVar("Outcome")

DONE, FAILED, INTERRUPTED = 0, 1, 130


def prepare_streams() -> None:
    """A terminal that cannot show a title must not stop the command, nor a stream that a script closed."""
    for name in ("stdin", "stdout", "stderr"):  # in this order, so that each takes its own descriptor
        if getattr(sys, name) is None:
            setattr(sys, name, open(os.devnull, "r" if name == "stdin" else "w"))  # noqa: PTH123, SIM115
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # Windows gives a pipe the old code page, which lacks most of the world's letters.
            is_legacy = sys.platform == "win32" and "PYTHONIOENCODING" not in os.environ
            stream.reconfigure(encoding="utf-8" if is_legacy else None, errors="replace")


def is_closed_pipe(error: Exception) -> bool:
    """The reader, such as `head`, has seen enough."""
    is_invalid = isinstance(error, OSError) and error.errno == errno.EINVAL and error.filename is None
    return isinstance(error, BrokenPipeError) or (sys.platform == "win32" and is_invalid)


def complain(message: object) -> None:
    print(f"climax: {readable(message)}", file=sys.stderr)


def complain_of_no_files(paths: Iterable[object], kinds: str = "audio") -> None:
    complain(f"no {kinds} files in {', '.join(map(str, paths))}")


def write_json(fields: Mapping[str, object]) -> None:
    """One line of UTF-8, whatever the locale. The bytes of a name that is not UTF-8 become escapes."""
    line = json.dumps(fields, ensure_ascii=False, allow_nan=False)
    line = re.sub("[\ud800-\udfff\x85\u2028\u2029]", lambda match: f"\\u{ord(match[0]):04x}", line)
    sys.stdout.buffer.write(line.encode() + b"\n")
    sys.stdout.buffer.flush()


def report_failure(error: FileError, *, as_json: bool) -> None:
    if as_json:
        part = part_at(error.path)
        write_json({"path": error.name, "error": error.cause} | ({"track": part.number} if part else {}))
    else:
        complain(error)


def report_each(
    outcomes: Iterable[Outcome | FileError],
    show: Callable[[Outcome], None],
    *,
    as_json: bool,
    bar: "ProgressBar",
) -> int:
    """Write every outcome as it comes, and return the exit status."""
    status = DONE
    for outcome in outcomes:
        with bar.step():
            if isinstance(outcome, FileError):
                report_failure(outcome, as_json=as_json)
                status = FAILED
            else:
                show(outcome)
    return status


class ProgressBar:
    """On standard error, and only when that is a terminal."""

    def __init__(self, activity: str, count: Callable[[], int | None]) -> None:
        """`count` gives the number of steps. It may be slow, so it is called only when the bar is shown."""
        self._done = 0
        self._bar = None
        if sys.stderr.isatty():
            from rich import console, progress

            self._bar = progress.Progress(
                progress.TextColumn(activity),
                progress.BarColumn(),
                progress.MofNCompleteColumn(),
                progress.TimeRemainingColumn(),
                console=console.Console(stderr=True),
                transient=True,
                redirect_stdout=False,
                redirect_stderr=False,
            )
            self._task = self._bar.add_task(activity, total=count())

    @property
    def is_shown(self) -> bool:
        return self._bar is not None

    def __enter__(self) -> "ProgressBar":
        if self._bar:
            self._bar.start()
        return self

    def __exit__(self, *_: object) -> None:
        if self._bar:
            self._bar.stop()

    def partly(self, fraction: float) -> None:
        if self._bar:
            self._bar.update(self._task, completed=self._done + fraction)

    @contextmanager
    def step(self) -> Iterator[None]:
        """Count one step, with the bar out of the way of whatever the block prints."""
        self._done += 1
        self.partly(0.0)
        self.__exit__()
        yield
        sys.stdout.flush()
        self.__enter__()
