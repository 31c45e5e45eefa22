"""The set-up shared by commands that work through many files."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import chain, islice
from pathlib import Path

from analysis.errors import FileError
from player.cli.output import ProgressBar, complain_of_no_files
from player.files.finding import find_audio
from player.jobs.runner import ProcessRunner, Runner, usable_cores


@dataclass(frozen=True)
class Batch:
    files: Iterator[Path | FileError]
    runner: Runner
    bar: ProgressBar
    progress: Callable[[float], None] | None  # within one file; None when nobody would see it


def local_runner(file_count: int, jobs: int | None) -> Runner:
    return ProcessRunner(max(1, min(jobs or usable_cores(), file_count)))


def join_cluster(address: str, jobs: int | None) -> Runner:
    from player.jobs.cluster import ClusterRunner

    return ClusterRunner(address, jobs)


@contextmanager
def open_batch(
    activity: str, paths: Sequence[str | Path], jobs: int | None, cluster: str | None = None
) -> Iterator[Batch]:
    files = find_audio(paths)
    first = list(islice(files, max(2, jobs or usable_cores())))
    if not first:
        complain_of_no_files(paths)
    with (
        join_cluster(cluster, jobs) if cluster else local_runner(len(first), jobs) as runner,
        ProgressBar(activity, lambda: sum(1 for _ in find_audio(paths))) as bar,
    ):
        progress = runner.relay(bar.partly) if bar.is_shown else None
        yield Batch(chain(first, files), runner, bar, progress)
