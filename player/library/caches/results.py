"""Stored analyses. They belong to the sound, so moving or retagging a file keeps them."""

import io
import json
import logging
import os
import threading
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import astuple
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from analysis.arrays import Floats
from analysis.song import SongAnalysis, version_of
from analysis.span import Span
from analysis.structure.types import Section, Structure
from player.library.database import DamagedDatabase, Database, StorageError, database_files
from player.library.home import Home

if TYPE_CHECKING:
    from player.library.caches.fingerprints import FingerprintIndex

_log = logging.getLogger(__name__)

_MIGRATIONS = [
    [
        "CREATE TABLE files (path BLOB PRIMARY KEY, stamp TEXT NOT NULL, sound TEXT NOT NULL) WITHOUT ROWID",
        """CREATE TABLE results (
            sound TEXT NOT NULL, method TEXT NOT NULL, version TEXT NOT NULL,
            findings TEXT NOT NULL, waveform BLOB NOT NULL, PRIMARY KEY (sound, method))""",
    ],
    [
        """CREATE TABLE descriptions (
            sound TEXT NOT NULL, method TEXT NOT NULL, version INTEGER NOT NULL, array BLOB NOT NULL,
            PRIMARY KEY (sound, method))""",
    ],
    ["CREATE TABLE copies (sound TEXT PRIMARY KEY, version TEXT NOT NULL, others TEXT NOT NULL)"],
]


class ResultStore:
    """Everything here can be made again, so a failing disk costs one warning and never a result."""

    def __init__(self, home: Home) -> None:
        self._path = home.cache / "analyses.sqlite"
        self._database: Database | None = None
        self._lock = threading.Lock()
        self._warned = False
        self._unsaved: dict[tuple[str, str, int], Floats] = {}  # descriptions, while the disk fails
        self.home = home
        self._fingerprints: FingerprintIndex | None = None

    @property
    def fingerprints(self) -> "FingerprintIndex":
        """Unlike the rest of the store, the index raises StorageError: a scan is of no use without it."""
        from player.library.caches.fingerprints import FingerprintIndex

        with self._lock:
            if self._fingerprints is None:
                self._fingerprints = FingerprintIndex(self.home)
            return self._fingerprints

    def sound_of(self, path: Path, stamp: str) -> str | None:
        rows = self._run("SELECT sound FROM files WHERE path = ? AND stamp = ?", (os.fsencode(path), stamp))
        return rows[0][0] if rows else None

    def remember_sound(self, path: Path, stamp: str, sound: str) -> None:
        self._run("REPLACE INTO files VALUES (?, ?, ?)", (os.fsencode(path), stamp, sound))

    def load(self, sound: str, method: str, *, even_outdated: bool = False) -> SongAnalysis | None:
        """An earlier release's result is good enough to show until it has been made again."""
        rows = self._run(
            "SELECT findings, waveform FROM results WHERE sound = ? AND method = ? AND (version = ? OR ?)",
            (sound, method, version_of(method), even_outdated),
        )
        try:
            return _decode(method, *rows[0]) if rows else None
        except (ValueError, KeyError, TypeError):  # a damaged row
            return None

    def sounds_analysed(self, method: str) -> set[str]:
        """The sounds that have an up-to-date result."""
        sql = "SELECT sound FROM results WHERE method = ? AND version = ?"
        return {row[0] for row in self._run(sql, (method, version_of(method)))}

    def save(self, sound: str, analysis: SongAnalysis) -> None:
        row = (sound, analysis.method, version_of(analysis.method), _encode(analysis), analysis.waveform)
        self._run("REPLACE INTO results VALUES (?, ?, ?, ?, ?)", row)

    def sounds_described(self, method: str, version: int) -> set[str]:
        sql = "SELECT sound FROM descriptions WHERE method = ? AND version = ?"
        return {row[0] for row in self._run(sql, (method, version))}

    def description(self, sound: str, method: str, version: int) -> Floats | None:
        """What one of the papers' retrieval methods knows a song by."""
        sql = "SELECT array FROM descriptions WHERE sound = ? AND method = ? AND version = ?"
        rows = self._run(sql, (sound, method, version))
        try:
            return np.load(io.BytesIO(rows[0][0])) if rows else self._unsaved.get((sound, method, version))
        except (ValueError, EOFError, TypeError):  # a damaged row, which must not pass for a described song
            self._run("DELETE FROM descriptions WHERE sound = ? AND method = ?", (sound, method))
            return None

    def save_description(self, sound: str, method: str, version: int, description: Floats) -> None:
        np.save(array := io.BytesIO(), description, allow_pickle=False)
        self._run("REPLACE INTO descriptions VALUES (?, ?, ?, ?)", (sound, method, version, array.getvalue()))
        if self._warned:
            self._unsaved[sound, method, version] = description

    def copies(self, version: str) -> dict[str, list[str]]:
        """For each sound that has been compared with the library, the others that are the same recording."""
        rows = self._run("SELECT sound, others FROM copies WHERE version = ?", (version,))
        return {sound: str(others).split() for sound, others in rows}

    def save_copies(self, sound: str, version: str, others: Sequence[str]) -> None:
        self._run("REPLACE INTO copies VALUES (?, ?, ?)", (sound, version, " ".join(others)))

    def forget_copies(self, sound: str) -> None:
        self._run("DELETE FROM copies WHERE sound = ?", (sound,))

    def close(self) -> None:
        with self._lock:
            if self._fingerprints is not None:
                self._fingerprints.close()
            self._close()

    def _close(self) -> None:
        if self._database:
            self._database.close()
        self._database = None

    def _run(self, sql: str, parameters: Sequence[Any]) -> list[Any]:
        with self._lock:
            try:
                self._database = self._database or Database(self._path, _MIGRATIONS)
                return self._database.query(sql, parameters)
            except DamagedDatabase as error:
                _log.warning("%s; songs will be analysed again", error)
                self._close()
                for file in database_files(self._path):
                    with suppress(OSError):
                        file.unlink()
            except StorageError as error:
                if not self._warned:
                    _log.warning("Analyses are not being stored. %s", error)
                self._warned = True
            return []


def _encode(analysis: SongAnalysis) -> str:
    structure = analysis.structure
    return json.dumps(
        {
            "duration": analysis.duration,
            "music": analysis.music and astuple(analysis.music),
            "sections": [astuple(section) for section in structure.sections],
            "climax": structure.climax and (structure.climax.start, structure.climax.end),
            "bars": structure.bars,
            "note": structure.note,
            "tempo": structure.tempo,
        }
    )


def _decode(method: str, findings: str, waveform: bytes) -> SongAnalysis:
    fields = json.loads(findings)
    structure = Structure(
        tuple(Section(*section) for section in fields["sections"]),
        fields["climax"] and Span(*fields["climax"]),
        tuple(fields["bars"]),
        fields["note"],
        fields.get("tempo"),  # the first release stored none
    )
    music = fields["music"] and Span(*fields["music"])
    return SongAnalysis(method, fields["duration"], music, structure, waveform)
