"""The set-up shared by commands that work through many files."""

from collections.abc import Callable, Iterable, Iterator, Sequence, Sized
from contextlib import closing, contextmanager
from dataclasses import dataclass
from itertools import chain, islice
from pathlib import Path
from typing import Protocol, TypeVar

from analysis.errors import FileError
from player.cli.output import ProgressBar, complain_of_no_files, report_each
from player.cli.web_files import WebFiles
from player.files.finding import find_audio
from player.jobs.runner import ProcessRunner, Runner, usable_cores


class _OfOneFile(Protocol):
    @property
    def path(self) -> Path: ...


Outcome = TypeVar("Outcome", bound=_OfOneFile)


@dataclass(frozen=True)
class Batch:
    files: Iterator[Path | FileError]
    runner: Runner
    bar: ProgressBar
    progress: Callable[[float], None] | None  # within one file; None when nobody would see it
    web: WebFiles

    def report(
        self, outcomes: Iterable[Outcome | FileError], show: Callable[[Outcome, str], None], *, as_json: bool
    ) -> int:
        """`show` also gets the song's name: its path, or its address. Returns the exit status."""
        named = (self.web.named(each) if isinstance(each, FileError) else each for each in outcomes)
        return report_each(
            named,
            lambda each: show(each, self.web.name_and_release(each.path)),
            as_json=as_json,
            bar=self.bar,
        )


def local_runner(file_count: int, jobs: int | None) -> Runner:
    return ProcessRunner(max(1, min(jobs or usable_cores(), file_count)))


def join_cluster(address: str, jobs: int | None) -> Runner:
    from player.jobs.cluster import ClusterRunner

    return ClusterRunner(address, jobs)


@contextmanager
def open_batch(
    activity: str,
    paths: Sequence[str | Path],
    jobs: int | None,
    cluster: str | None = None,
    *,
    web: bool = False,
    check_inputs: Callable[[Sized], object] = lambda first: None,
) -> Iterator[Batch]:
    """`web` opens the addresses in local playlists too. `check_inputs` sees the first few songs."""
    with closing(WebFiles(open_playlists_links=web)) as web_files:
        files = web_files.listed(paths)
        first = list(islice(files, 2))
        first += islice(files, 0 if web_files.is_used else max(0, (jobs or usable_cores()) - 2))
        check_inputs(first)
        if not first:
            complain_of_no_files(paths)

        def count() -> int | None:
            return None if web or web_files.is_used else sum(1 for _ in find_audio(paths))

        with (
            join_cluster(cluster, jobs) if cluster else local_runner(len(first), jobs) as runner,
            ProgressBar(activity, count) as bar,
        ):
            if web_files.is_used:  # or the first line would wait for many downloads
                runner.in_flight = 1
            progress = runner.relay(bar.partly) if bar.is_shown else None
            yield Batch(web_files.fetched(chain(first, files)), runner, bar, progress, web_files)
