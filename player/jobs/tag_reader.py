"""Reads and saves a scan's batches of tags, in worker processes, since FFmpeg reads some of them."""

from collections import deque
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from analysis.errors import FileError
from player.library.library import Library
from player.library.scanned_files import Row
from player.library.tag_rows import UnreadFolder, failure_row, read_rows

if TYPE_CHECKING:  # multiprocessing is slow to load, and a rescan seldom needs it
    from player.jobs.runner import Runner, Ticket

Batch = list[UnreadFolder]

_MOST_WORKERS = 4  # by default: the one process that walks and saves cannot feed more


class TagReader:
    def __init__(self, library: Library, jobs: int | None) -> None:
        self._save = library.scanned_files.save
        self._jobs = jobs
        self._runner: Runner | None = None
        self._sent: deque[tuple[Batch, Ticket[list[Row]]]] = deque()

    def read(self, batch: Batch) -> None:
        if not batch:
            return
        from player.jobs.runner import ProcessRunner, usable_cores

        self._runner = self._runner or ProcessRunner(self._jobs or min(usable_cores(), _MOST_WORKERS))
        self._sent.append((batch, self._runner.submit(partial(_read, batch), Path())))
        if len(self._sent) > self._runner.in_flight:
            self._collect()

    def finish(self, last: Batch) -> None:
        self.read(last)
        while self._sent:
            self._collect()

    def close(self) -> None:
        if self._runner:
            self._runner.close()

    def _collect(self) -> None:
        batch, ticket = self._sent.popleft()
        rows = ticket.wait()
        self._save(list(self._read_singly(batch)) if isinstance(rows, FileError) else rows)

    def _read_singly(self, batch: Batch) -> Iterator[Row]:
        """Find the file that killed a worker."""
        assert self._runner
        for files, _, code_page, sheets in batch:
            for file in files:
                rows = self._runner.submit(
                    partial(_read, [UnreadFolder([file], [], code_page, sheets)]), Path()
                ).wait()
                yield from [failure_row(file, rows)] if isinstance(rows, FileError) else rows


def _read(batch: Batch, _: Path) -> list[Row]:
    return read_rows(batch)
