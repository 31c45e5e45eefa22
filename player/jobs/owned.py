"""Tells whether the library already holds a song that comes from elsewhere."""

from pathlib import Path

from analysis.identify.duplicates import songs_holding
from analysis.identify.fingerprint import Fingerprint, Fingerprinter
from analysis.song import hear
from player.jobs.runner import run_apart
from player.library.caches.results import ResultStore
from player.library.library import Library, Track


def owned_copy(path: Path, sound: str, library: Library, store: ResultStore) -> Track | None:
    tracks = library.tracks.with_sounds([sound])
    if not tracks and library.tracks.count():
        fingerprint = run_apart(_fingerprint, path)
        tracks = library.tracks.with_sounds(
            store.fingerprints.read(lambda index: [*songs_holding(index, fingerprint)])
        )
    return tracks[0] if tracks else None


def _fingerprint(path: Path) -> Fingerprint:
    return hear(path, Fingerprinter).features
