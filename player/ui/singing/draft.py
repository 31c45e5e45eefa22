"""A take with the singer's corrections, from which the rest is worked out."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from analysis.arrays import Floats
from analysis.singing.tune import Tune, find_tune
from analysis.singing.types import Note, Take
from player.library.stored_corrections import Corrections


@dataclass(frozen=True)
class Draft:
    path: Path
    method: str
    sound: str  # what its corrections are stored under
    heard: Take  # before any correction
    take: Take
    voice: Floats | None
    metre: str | None = None
    downbeat_s: float | None = None

    @property
    def corrections(self) -> Corrections:
        notes = tuple((float(note.start), float(note.end), float(note.pitch)) for note in self.take.notes)
        return Corrections(
            None if self.take.notes == self.heard.notes else notes, self.metre, self.downbeat_s
        )

    def corrected(self, by: Corrections) -> "Draft":
        notes = self.heard.notes if by.notes is None else tuple(Note(*row) for row in by.notes)
        return replace(self, take=replace(self.heard, notes=notes), metre=by.metre, downbeat_s=by.downbeat_s)

    def tune(self) -> Tune:
        """Slow: call it in the background. Its other readings stay the same while one of them is chosen."""
        tune = find_tune(self.take, self.method, metre=self.metre, downbeat_s=self.downbeat_s)
        if self.metre is None and self.downbeat_s is None:
            return tune
        return replace(
            tune, rhythm=replace(tune.rhythm, others=find_tune(self.take, self.method).rhythm.others)
        )

    def read_otherwise(self, others: Sequence[tuple[str, float]]) -> "Draft":
        """The next of these readings; after the last, the best again."""
        readings: list[tuple[str | None, float | None]] = [(None, None), *others]
        now = (self.metre, self.downbeat_s)
        metre, downbeat_s = readings[(readings.index(now) + 1 if now in readings else 1) % len(readings)]
        return replace(self, metre=metre, downbeat_s=downbeat_s)

    def transposed(self, index: int, semitones: int) -> "Draft":
        note = self.take.notes[index]
        return self._spliced(index, 1, replace(note, pitch=min(127.0, max(0.0, note.pitch + semitones))))

    def without(self, index: int) -> "Draft":
        return self._spliced(index, 1)

    def halved(self, index: int) -> "Draft":
        note = self.take.notes[index]
        middle = (note.start + note.end) / 2
        return self._spliced(index, 1, replace(note, end=middle), replace(note, start=middle))

    def joined_to_next(self, index: int) -> "Draft":
        pair = self.take.notes[index : index + 2]
        return self._spliced(index, 2, replace(pair[0], end=pair[-1].end))

    def on_downbeat(self, index: int) -> "Draft":
        return replace(self, downbeat_s=self.take.notes[index].start)

    def _spliced(self, index: int, removed: int, *added: Note) -> "Draft":
        notes = self.take.notes
        return replace(
            self, take=replace(self.take, notes=(*notes[:index], *added, *notes[index + removed :]))
        )
