"""Gives each file an analysis and a fingerprint, making only what is not stored."""

from collections.abc import Iterable, Iterator
from functools import partial
from pathlib import Path

from analysis.errors import FileError
from analysis.identify.fingerprint import Fingerprint
from analysis.song import SongAnalysis
from analysis.song_and_fingerprint import analyse_and_fingerprint
from player.files.stamps import stamp_of
from player.jobs.analyse import Analysed, Identified, identify_sounds
from player.jobs.runner import Runner, Ticket
from player.library.caches.results import ResultStore

Made = tuple[SongAnalysis | None, Fingerprint | None]


def analyse_and_fingerprint_files(
    files: Iterable[Path], store: ResultStore, runner: Runner
) -> Iterator[Analysed | FileError]:
    fingerprinted = store.fingerprints.sounds()

    def tickets() -> Iterator[tuple[tuple[Identified | FileError, SongAnalysis | None], Ticket[Made]]]:
        for file in identify_sounds(files, store, runner):
            if isinstance(file, FileError):
                yield (file, None), Ticket.done(file)
                continue
            stored = store.load(file.sound, "auto")
            if stored and file.sound in fingerprinted:
                yield (file, stored), Ticket.done((None, None))
            else:
                task = partial(analyse_and_fingerprint, analyse=stored is None)
                yield (file, stored), runner.submit(task, file.path)

    for (file, stored), made in runner.in_order(tickets()):
        if isinstance(made, FileError):
            yield made
            continue
        fresh, fingerprint = made
        analysis = fresh or stored
        assert analysis and isinstance(file, Identified)
        if stamp_of(file.path) == file.stamp:  # or it no longer has the sound that was named
            if fresh:
                store.save(file.sound, fresh)
            if fingerprint and file.sound not in fingerprinted:
                store.fingerprints.add(file.sound, fingerprint)
                fingerprinted.add(file.sound)
        yield Analysed(file.path, file.sound, analysis)
