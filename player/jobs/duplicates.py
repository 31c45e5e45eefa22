"""Groups the library's files that hold the same recording."""

from collections.abc import Iterator
from dataclasses import dataclass

from analysis.audio.quality import Quality, quality_of
from analysis.errors import FileError
from analysis.identify import duplicates, fingerprint
from analysis.song import Progress
from player.jobs.identify import NothingScanned
from player.jobs.runner import attempt
from player.library.caches.results import ResultStore
from player.library.library import Library, Track


@dataclass(frozen=True)
class Copy:
    track: Track
    quality: Quality


def find_duplicates(
    library: Library, store: ResultStore, progress: Progress | None = None
) -> list[list[Copy]]:
    """Each group has its best file first. Raises NothingScanned."""
    if not store.fingerprints.sounds() or not library.tracks.count():
        raise NothingScanned
    alike = duplicates.grouped(_compare_new_sounds(store, progress))
    grouped = {sound for sounds in alike for sound in sounds}
    # Exact copies share one sound, and so one fingerprint.
    alike += [[sound] for sound in library.tracks.shared_sounds() if sound not in grouped]
    groups = (
        sorted(_copies(library, sounds), key=lambda copy: copy.quality, reverse=True) for sounds in alike
    )
    return sorted((group for group in groups if len(group) > 1), key=lambda group: group[0].track.path)


def _compare_new_sounds(store: ResultStore, progress: Progress | None) -> dict[str, list[str]]:
    """Each sound is compared once: of two copies, the later one finds the earlier."""
    version = f"{fingerprint.VERSION}.{duplicates.VERSION}"
    sounds, copies = store.fingerprints.sounds(), store.copies(version)
    for gone in copies.keys() - sounds:  # should it return, it has missed those that came meanwhile
        store.forget_copies(gone)
        del copies[gone]
    for sound in sorted(sounds - copies.keys()):
        copies[sound] = store.fingerprints.copies_of(sound)
        store.save_copies(sound, version, copies[sound])
        if progress:
            progress(len(copies) / len(sounds))
    return copies


def _copies(library: Library, sounds: list[str]) -> Iterator[Copy]:
    for track in library.tracks.with_sounds(sounds):
        if not track.missing and not isinstance(quality := attempt(quality_of, track.path), FileError):
            yield Copy(track, quality)
