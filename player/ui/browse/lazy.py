"""Values that a view asks for while painting, and gets a moment later."""

from collections import OrderedDict
from collections.abc import Callable, Hashable
from functools import partial
from typing import Generic, TypeVar

from PySide6.QtCore import QObject, Signal

from player.background import Background

Key = TypeVar("Key", bound=Hashable)
Value = TypeVar("Value")

_MOST_WAITING = 100  # about two screens of rows: older requests have scrolled out of sight
_AT_A_TIME = 6


class Lazy(QObject, Generic[Key, Value]):
    """A bounded cache that loads in the background, the latest request first."""

    arrived = Signal()

    def __init__(self, load: Callable[[Key], Value], capacity: int) -> None:
        super().__init__()
        self._load, self._capacity = load, capacity
        self._values: OrderedDict[Key, Value] = OrderedDict()
        self._current: set[Key] = set()  # loaded or being loaded since the last `refresh`
        self._waiting: OrderedDict[Key, None] = OrderedDict()
        self._busy = False
        self._loader = Background(self)
        self._loader.gave_up.connect(self._load_more)

    def get(self, key: Key) -> Value | None:
        if key not in self._current:
            self._waiting[key] = None
            self._waiting.move_to_end(key)
            if len(self._waiting) > _MOST_WAITING:
                self._waiting.popitem(last=False)
            if not self._busy:
                self._load_more()
        if key in self._values:
            self._values.move_to_end(key)
        return self._values.get(key)

    def refresh(self) -> None:
        """Load each value again when it is next asked for. The old one stands until then."""
        self._current.clear()
        self.arrived.emit()

    def close(self) -> None:
        self._busy = True
        self._loader.cancel()

    def _load_more(self, _error: object = None) -> None:
        keys = [self._waiting.popitem()[0] for _ in range(min(_AT_A_TIME, len(self._waiting)))]
        self._current.update(keys)
        self._busy = bool(keys)
        if keys:
            self._loader.run(lambda: [self._load(key) for key in keys], partial(self._take, keys))

    def _take(self, keys: list[Key], values: list[Value]) -> None:
        self._values.update(zip(keys, values, strict=True))
        while len(self._values) > self._capacity:
            self._current.discard(self._values.popitem(last=False)[0])
        self._load_more()
        self.arrived.emit()
