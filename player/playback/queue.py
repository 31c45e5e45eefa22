"""The play queue: what plays now, and what follows."""

from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from player.library.tags import Tags


@dataclass(eq=False)  # the same file may be queued twice
class Entry:
    path: Path
    tags: Tags | None = None  # read when first needed
    error: str = ""  # why it did not play, the last time it was tried

    @property
    def shown_tags(self) -> Tags:
        return self.tags or Tags.from_name(self.path)


class PlayQueue:
    def __init__(self) -> None:
        self.entries: list[Entry] = []
        self.current: Entry | None = None

    def extend(self, paths: Iterable[Path]) -> list[Entry]:
        added = [Entry(path) for path in paths]
        self.entries += added
        return added

    def neighbour(self, step: int) -> Entry | None:
        """The entry after (1) or before (-1) the current one."""
        if self.current is None:
            return None
        index = self.entries.index(self.current) + step
        return self.entries[index] if 0 <= index < len(self.entries) else None
