"""Scanning: first the tags, which is quick, then the analysis of whatever has none."""

import os
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import closing
from pathlib import Path
from typing import TYPE_CHECKING

from analysis.errors import FileError
from analysis.parts import file_of
from player.files.finding import find_audio_names, is_passed_over
from player.files.locations import absolute
from player.files.stamps import stamp_of
from player.jobs.findings import catch_up_findings, note_findings
from player.jobs.tag_reader import TagReader
from player.library.disk_walk import DiskWalk
from player.library.library import Library
from player.library.moves import follow_moves, is_absent
from player.library.tracks import as_prefix

if TYPE_CHECKING:  # these bring numpy and FFmpeg, which take longer to load than a rescan does to run
    from player.jobs.analyse import Analysed
    from player.jobs.runner import Runner
    from player.library.caches.results import ResultStore

_REPORT_EVERY = 50  # files
_FILES_A_BATCH = 250


def scan_tags(
    library: Library,
    folders: Sequence[Path] | None = None,
    on_progress: Callable[[int], None] = lambda files_seen: None,
    jobs: int | None = 1,
) -> Iterator[FileError]:
    """Read what is new or changed in `folders`, by default all the known ones, and yield the failures.

    A folder that is given becomes known. `on_progress` may raise Cancelled; what was saved is kept.
    `jobs` processes read the tags of a large scan; None means one a core.
    """
    known = library.folders.all()
    roots = known if folders is None else []
    for folder in map(absolute, folders or ()):
        try:
            if folder not in known:
                folder.stat()
            roots.append(folder)
        except OSError as error:
            yield FileError.from_os(folder, error)
    if added := [root for root in roots if root not in known]:
        library.folders.add(*added)
    opening = library.storage.openings
    failures = _refresh(library, roots, folders is None, on_progress, jobs)
    if library.storage.openings != opening:  # the library was replaced on the way, and has lost its tracks
        failures = _refresh(library, roots, folders is None, on_progress, jobs)
    yield from failures


def _refresh(
    library: Library,
    roots: list[Path],
    everything: bool,
    on_progress: Callable[[int], None],
    jobs: int | None,
) -> list[FileError]:
    walk = DiskWalk(library)
    prefixes = tuple(as_prefix(os.fsencode(root)) for root in roots)
    known_prefixes = [as_prefix(os.fsencode(root)) for root in library.folders.all()]
    passed_over: list[bytes] = []  # which an earlier release took in

    def files() -> Iterator[bytes | FileError]:
        for found in find_audio_names(root for root in roots if not is_absent(root)):
            if isinstance(found, str):  # a cue sheet's track is read with its file
                yield os.fsencode(file_of(Path(found)) if ".cue@" in found else found)
            else:
                yield found
        for path in walk.unvisited():
            if _lies_passed_over(path, known_prefixes):
                passed_over.append(path)
            elif everything or as_prefix(path).startswith(prefixes):
                yield path

    failures = []
    with closing(TagReader(library, jobs)) as reader:
        for count, file in enumerate(files()):
            if count % _REPORT_EVERY == 0:
                on_progress(len(walk.visited))
            if failure := file if isinstance(file, FileError) else walk.visit(file):
                failures.append(failure)
            if walk.waiting_files >= _FILES_A_BATCH:
                reader.read(walk.take_unread())
        reader.finish(walk.take_unread(last=True))
    walk.finish()
    library.scanned_files.drop(passed_over)
    follow_moves(library, everything, lambda: on_progress(len(walk.visited)))
    catch_up_findings(library)
    on_progress(len(walk.visited))
    failures += [
        error for error in library.tracks.failures() if os.fsencode(file_of(error.path)) in walk.visited
    ]
    return list({error.path: error for error in failures}.values())


def _lies_passed_over(path: bytes, prefixes: list[bytes]) -> bool:
    """A folder of that kind counts only below the library's own."""
    below = [path.removeprefix(prefix) for prefix in prefixes if path.startswith(prefix)]
    return bool(below) and any(map(is_passed_over, os.fsdecode(min(below, key=len)).split(os.sep)[:-1]))  # noqa: PTH206 (quicker)


def pending_analysis(library: Library, store: "ResultStore") -> list[Path]:
    """The tracks that are present, have not failed and lack an up-to-date analysis or fingerprint."""
    analysed = store.sounds_analysed("auto") & store.fingerprints.sounds()
    return [path for path, sound in library.scanned_files.playable() if sound not in analysed]


def drop_old_fingerprints(library: Library, store: "ResultStore") -> None:
    """Waits until every track's sound is known, so that a retagged song's fingerprint is not made twice."""
    if all(sound for _, sound in library.scanned_files.playable()):
        kept = library.tracks.sounds()
        if not store.fingerprints.sounds() <= kept:
            store.fingerprints.keep_only(kept)


def analyse_tracks(
    library: Library,
    store: "ResultStore",
    runner: "Runner",
    paths: Iterable[Path],
) -> "Iterator[Analysed | FileError]":
    """Fingerprint each track, yield its unmarked analysis, and record its sound or its failure."""
    from player.jobs.analyse_and_fingerprint import analyse_and_fingerprint_files

    stamps: dict[Path, str] = {}

    def stamped() -> Iterator[Path]:
        for path in paths:
            stamps[path] = stamp_of(path)
            yield path

    for outcome in analyse_and_fingerprint_files(stamped(), store, runner):
        stamp = stamp_of(outcome.path)
        # A file that changed meanwhile, or whose drive was pulled out, is left for the next scan.
        if stamps.pop(outcome.path, None) == stamp:
            if isinstance(outcome, FileError):
                library.scanned_files.record_failure(outcome, stamp)
            else:
                library.scanned_files.record_sound(
                    outcome.path, stamp, outcome.sound, outcome.analysis.duration
                )
                note_findings(library, [(outcome.sound, outcome.analysis.structure)])
        yield outcome
