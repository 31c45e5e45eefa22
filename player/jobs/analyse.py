"""Gets the analysis of each file: from the store where it can, by analysing where it must."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

from analysis import limits
from analysis.audio.sound_key import sound_key
from analysis.errors import FileError
from analysis.song import Progress, SongAnalysis, analyse_song
from analysis.structure.types import Structure
from player.files.stamps import stamp_of
from player.jobs.runner import Runner, Ticket
from player.library.caches.results import ResultStore

MarksOf = Callable[[str], Structure | None]  # given a sound key


@dataclass(frozen=True)
class Analysed:
    path: Path
    sound: str
    analysis: SongAnalysis
    edited: bool = False  # the sections and the climax are the user's


def with_marks(song: Analysed, marks: Structure | None) -> Analysed:
    """Show the user's sections and climax in place of the method's. The bars and the tempo stay."""
    if marks is None:
        return song
    found = song.analysis.structure
    structure = replace(marks, bars=found.bars, tempo=found.tempo)
    return replace(song, analysis=replace(song.analysis, structure=structure), edited=True)


@dataclass(frozen=True)
class Identified:
    path: Path
    stamp: str
    sound: str


def identify_sounds(
    files: Iterable[Path | FileError], store: ResultStore, runner: Runner
) -> Iterator[Identified | FileError]:
    """Name each file's sound, reading only the files that are new or have changed."""
    task = partial(sound_key, limit=limits.SONG)

    def tickets() -> Iterator[tuple[tuple[Path, str, bool], Ticket[str]]]:
        for file in files:
            if isinstance(file, FileError):
                yield (file.path, "", False), Ticket.done(file)
                continue
            stamp = stamp_of(file)
            known = store.sound_of(file, stamp)
            yield (file, stamp, not known), Ticket.done(known) if known else runner.submit(task, file)

    for (path, stamp, is_new), sound in runner.in_order(tickets()):
        if isinstance(sound, FileError):
            yield sound
            continue
        if is_new:
            store.remember_sound(path, stamp, sound)
        yield Identified(path, stamp, sound)


def analyse_files(
    files: Iterable[Path | FileError],
    store: ResultStore,
    runner: Runner,
    *,
    method: str = "auto",
    fresh: bool = False,
    progress: Progress | None = None,
) -> Iterator[Analysed | FileError]:
    """Yield one outcome for each file, in order. `progress` comes from the runner's `relay`."""
    task = partial(analyse_song, method=method, progress=progress)

    def tickets() -> Iterator[tuple[tuple[Identified | FileError, bool], Ticket[SongAnalysis]]]:
        for file in identify_sounds(files, store, runner):
            if isinstance(file, FileError):
                yield (file, False), Ticket.done(file)
            elif stored := None if fresh else store.load(file.sound, method):
                yield (file, False), Ticket.done(stored)
            else:
                yield (file, True), runner.submit(task, file.path)

    for (file, is_new), analysis in runner.in_order(tickets()):
        if isinstance(analysis, FileError):
            yield analysis
        elif isinstance(file, Identified):
            # A file that changed meanwhile, such as a download, no longer has the sound that was named.
            if is_new and stamp_of(file.path) == file.stamp:
                store.save(file.sound, analysis)
            yield Analysed(file.path, file.sound, analysis)
