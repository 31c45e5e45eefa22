"""The user's own sections and climax for each sound."""

import json
import logging
import sqlite3
from dataclasses import asdict
from typing import TYPE_CHECKING

from player.library.storage import Storage

if TYPE_CHECKING:  # it brings numpy, which listing and rescanning do not need
    from analysis.structure.types import Structure

_log = logging.getLogger(__name__)


class StoredMarks:
    def __init__(self, storage: Storage) -> None:
        self._storage = storage

    def get(self, sound: str) -> "Structure | None":
        rows = self._storage.read("SELECT structure FROM marks WHERE sound = ?", (sound,))
        return decode_marks(rows[0][0]) if rows else None

    def set(self, sound: str, structure: "Structure | None") -> None:
        """None removes the marks."""
        if structure is None:
            sql, values = "DELETE FROM marks WHERE sound = ?", [sound]
        else:
            sql, values = "REPLACE INTO marks VALUES (?, ?)", [sound, _encode(structure)]

        def store(connection: sqlite3.Connection) -> None:
            connection.execute(sql, values)
            connection.execute("UPDATE tracks SET chorus_s = NULL WHERE sound = ?", (sound,))

        self._storage.write_user_data(store)


def _encode(structure: "Structure") -> str:
    """Bars and the tempo are left out: they always come from the current analysis."""
    climax = structure.climax and (structure.climax.start, structure.climax.end)
    sections = [asdict(section) for section in structure.sections]
    return json.dumps({"sections": sections, "climax": climax, "note": structure.note})


def decode_marks(text: str) -> "Structure | None":
    """None for marks that are damaged, as a backup's may be, so that the song still gets its analysis."""
    from analysis.span import Span
    from analysis.structure.types import Section, Structure

    try:
        fields = json.loads(text)
        sections = tuple(Section(**section) for section in fields["sections"])
        return Structure(sections, fields["climax"] and Span(*fields["climax"]), note=fields["note"])
    except (ValueError, KeyError, TypeError) as error:
        _log.warning("Your marks for a song are damaged, so its analysis is shown: %s", error)
        return None
