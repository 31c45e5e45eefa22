"""Copies what the library sorts and searches by, the tempo and the first chorus, out of stored analyses."""

from collections.abc import Iterable
from contextlib import closing
from typing import TYPE_CHECKING

from player.library.library import Library

if TYPE_CHECKING:  # it brings numpy, which takes longer to load than a rescan does to run
    from analysis.structure.types import Structure


def note_findings(library: Library, structures: "Iterable[tuple[str, Structure | None]]") -> None:
    """Each is a sound and its analysis. The user's marks decide where the chorus is."""
    rows = []
    for sound, found in structures:
        shown = library.marks.get(sound) or found
        chorus_s = shown.choruses[0].start if shown and shown.choruses else None
        rows.append((sound, found.tempo if found else None, chorus_s))
    library.scanned_files.record_findings(rows)


def catch_up_findings(library: Library) -> None:
    """For tracks that an earlier release analysed, or whose marks have changed. Nothing is analysed."""
    if sounds := library.scanned_files.sounds_without_findings():
        from player.library.caches.results import ResultStore

        with closing(ResultStore(library.home)) as store:
            stored = ((sound, store.load(sound, "auto", even_outdated=True)) for sound in sounds)
            note_findings(
                library, ((sound, analysis.structure if analysis else None) for sound, analysis in stored)
            )
