"""A take with the singer's corrections, from which the rest is worked out."""

from dataclasses import dataclass, replace
from pathlib import Path

from analysis.arrays import Floats
from analysis.singing.tune import Tune, find_tune
from analysis.singing.types import Note, Take


@dataclass(frozen=True)
class Draft:
    path: Path
    method: str
    take: Take
    voice: Floats | None
    metre: str | None = None
    downbeat_s: float | None = None

    def tune(self) -> Tune:
        """Slow: call it in the background."""
        return find_tune(self.take, self.method, metre=self.metre, downbeat_s=self.downbeat_s)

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
