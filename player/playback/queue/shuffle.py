"""A random order that plays every item once a round, and can be retraced."""

import random
from collections.abc import Collection, Iterable, Sequence
from typing import Generic, TypeVar

Item = TypeVar("Item")

_RETRACEABLE = 10_000  # items of earlier rounds that are remembered


class Shuffle(Generic[Item]):
    """The current item is in neither list. Both are stacks, with its neighbours on top."""

    def __init__(self, played: list[Item], to_come: list[Item]) -> None:
        self.played, self.to_come = played, to_come
        self._next_round: list[Item] = []  # drawn early, so that what is announced as next stays next

    @classmethod
    def beginning_with(cls, current: Item | None, items: Iterable[Item]) -> "Shuffle[Item]":
        rest = [item for item in items if item is not current]
        random.shuffle(rest)
        return cls([], rest)

    def first_of_next_round(self, current: Item | None, items: Sequence[Item]) -> Item | None:
        if not self._next_round:
            self._next_round = drawn = list(items)
            random.shuffle(drawn)
            if len(drawn) > 1 and drawn[-1] is current:  # never the same twice running
                drawn.insert(random.randrange(len(drawn) - 1), drawn.pop())
        return self._next_round[-1] if self._next_round else None

    def step(self, current: Item | None, target: Item, direction: int) -> None:
        """Note a move to `target`, which may have been picked out of turn."""
        if direction < 0 and self.played and self.played[-1] is target:
            self.played.pop()
            self.to_come += [] if current is None else [current]
            return
        if not self.to_come and self._next_round:
            self.to_come = self._next_round
            del self.played[:-_RETRACEABLE]
        self._next_round = []
        if self.to_come and self.to_come[-1] is target:
            self.to_come.pop()
        elif target is not current:
            self.to_come = [item for item in self.to_come if item is not target]
        if current is not None and target is not current:
            self.played.append(current)

    def add(self, items: Sequence[Item], *, next_up: bool) -> None:
        self._next_round = []
        if next_up:
            self.to_come += reversed(items)
            return
        # What is to come keeps its order, since some of it may have been asked for next.
        size = len(self.to_come) + len(items)
        free = size - bool(self.to_come)
        places = dict(zip(random.sample(range(free), len(items)), items, strict=True))
        old = iter(self.to_come)
        self.to_come = [places[place] if place in places else next(old) for place in range(size)]

    def remove(self, gone: Collection[Item]) -> None:
        self.played = [item for item in self.played if item not in gone]
        self.to_come = [item for item in self.to_come if item not in gone]
        self._next_round = []
