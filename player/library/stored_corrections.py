"""The user's corrections to the notes and bars of each sung take."""

import json
import logging
import math
from dataclasses import asdict, dataclass

from player.library.storage import Storage

_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Corrections:
    """None leaves a thing as it was found."""

    notes: tuple[tuple[float, float, float], ...] | None = None  # start, end (seconds) and pitch (MIDI)
    metre: str | None = None
    downbeat_s: float | None = None


class StoredCorrections:
    def __init__(self, storage: Storage) -> None:
        self._storage = storage

    def get(self, sound: str) -> Corrections:
        """Damaged ones, as a backup's may be, count as none."""
        rows = self._storage.read("SELECT record FROM corrections WHERE sound = ?", (sound,))
        try:
            return _decode(rows[0][0]) if rows else Corrections()
        except (ValueError, KeyError, TypeError) as error:
            _log.warning("Your corrections to a take are damaged, so it is shown as heard: %s", error)
            return Corrections()

    def set(self, sound: str, corrections: Corrections) -> None:
        if corrections == Corrections():
            sql, values = "DELETE FROM corrections WHERE sound = ?", [sound]
        else:
            sql, values = "REPLACE INTO corrections VALUES (?, ?)", [sound, json.dumps(asdict(corrections))]
        self._storage.write_user_data(lambda connection: connection.execute(sql, values))


def _decode(text: str) -> Corrections:
    from analysis.singing.rhythm_model import METRES  # brings numpy, which listing and rescanning do without

    fields = json.loads(text)
    rows, metre, downbeat_s = fields["notes"], fields["metre"], fields["downbeat_s"]
    if metre not in (None, *METRES):
        raise ValueError(f"{metre} is no metre")
    notes = None if rows is None else tuple(sorted((_number(a), _number(b), _number(c)) for a, b, c in rows))
    return Corrections(notes, metre, None if downbeat_s is None else _number(downbeat_s))


def _number(value: float) -> float:
    if not math.isfinite(value):
        raise ValueError(f"{value} is no time or pitch")
    return float(value)
