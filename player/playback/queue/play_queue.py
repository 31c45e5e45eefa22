"""The play queue: what plays now, and what follows."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

from player.files.tags import Tags
from player.playback.queue.shuffle import Shuffle


@dataclass(eq=False, slots=True)  # the same file may be queued twice
class Entry:
    path: Path
    tags: Tags | None = None  # read when first needed
    error: str = ""  # why it did not play, the last time it was tried

    @property
    def shown_tags(self) -> Tags:
        return self.tags or Tags.from_name(self.path)


class PlayQueue:
    def __init__(self) -> None:
        self.entries: list[Entry] = []  # in the order shown, which shuffling leaves alone
        self.current: Entry | None = None
        self.shuffle: Shuffle[Entry] | None = None
        self._index_hint = 0

    @property
    def current_index(self) -> int | None:
        if self.current is None:
            return None
        near = max(0, self._index_hint - 1)
        try:
            self._index_hint = self.entries.index(self.current, near, near + 3)
        except ValueError:
            self._index_hint = self.entries.index(self.current)
        return self._index_hint

    def set_shuffle(self, shuffle: bool) -> None:
        """Start a new round from the current entry, or go back to the order shown."""
        self.shuffle = Shuffle.beginning_with(self.current, self.entries) if shuffle else None

    def replace(self, entries: list[Entry], current: Entry | None) -> None:
        self.entries, self.current = entries, current
        self.set_shuffle(self.shuffle is not None)

    def extend(self, paths: Iterable[Path], *, next_up: bool = False) -> list[Entry]:
        added = [Entry(path) for path in paths]
        self.add(added, next_up=next_up)
        return added

    def add(self, added: Sequence[Entry], *, next_up: bool = False) -> None:
        at = len(self.entries)
        if next_up:
            at = 0 if (index := self.current_index) is None else index + 1
        self.entries[at:at] = added
        if self.shuffle:
            self.shuffle.add(added, next_up=next_up)

    def remove(self, gone: Collection[Entry]) -> None:
        self.entries = [entry for entry in self.entries if entry not in gone]
        if self.current in gone:
            self.current = None
        if self.shuffle:
            self.shuffle.remove(gone)

    def move(self, moved: Collection[Entry], before: Entry | None) -> None:
        """The moved entries keep their order. `before` may be one of them; None is the end."""
        at = self.entries.index(before) if before and before in self.entries else len(self.entries)
        self.entries = (
            [entry for entry in self.entries[:at] if entry not in moved]
            + [entry for entry in self.entries if entry in moved]
            + [entry for entry in self.entries[at:] if entry not in moved]
        )

    def go_to(self, entry: Entry, direction: int = 1) -> None:
        if self.shuffle:
            self.shuffle.step(self.current, entry, direction)
        self.current = entry

    def first(self) -> Entry | None:
        """Where to begin when no entry is current."""
        if self.shuffle and self.shuffle.to_come:
            return self.shuffle.to_come[-1]
        return self.entries[0] if self.entries else None

    def neighbour(self, step: int, *, wrap: bool = False) -> Entry | None:
        """The entry after (1) or before (-1) the current one, in the order of playing."""
        if (index := self.current_index) is None:
            return None
        if self.shuffle:
            if stack := self.shuffle.to_come if step > 0 else self.shuffle.played:
                return stack[-1]
            return self.shuffle.first_of_next_round(self.current, self.entries) if wrap and step > 0 else None
        index += step
        return self.entries[index % len(self.entries)] if wrap or 0 <= index < len(self.entries) else None

    def after_next(self) -> Entry | None:
        if self.shuffle:
            return self.shuffle.to_come[-2] if self.shuffle.to_come[1:] else None
        index = self.current_index
        return None if index is None else next(iter(self.entries[index + 2 : index + 3]), None)

    def successor(self, gone: Collection[Entry], *, wrap: bool) -> Entry | None:
        """The entry to go on to once `gone`, which holds the current one, is removed."""
        coming = self.shuffle.to_come[::-1] if self.shuffle else self.entries[self.current_index :]
        following = next((entry for entry in coming if entry not in gone), None)
        if following or not wrap:
            return following
        if self.shuffle:
            return self.shuffle.first_of_next_round(None, [each for each in self.entries if each not in gone])
        return next((entry for entry in self.entries if entry not in gone), None)
