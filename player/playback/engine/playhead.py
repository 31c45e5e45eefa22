"""A smooth position, from a library's occasional and jittery reports."""

import time

_CORRECTION_S = 1.0  # an error is worked off over this long
_SKIP_S = 1.0  # a report this far ahead follows a hole in the file, and is taken at once


class Playhead:
    def __init__(self) -> None:
        self.place(0.0)

    def place(self, position_s: float) -> None:
        """Stand still at a position until the next report."""
        self._anchor_s = position_s
        self._anchored_at: float | None = None
        self._error_s = 0.0

    def follow(self, reported_s: float) -> None:
        """Run on, a little faster or slower so as to meet the reported position."""
        self._anchor_s, self._anchored_at = self.position_s, time.monotonic()
        self._error_s = max(reported_s - self._anchor_s, -_CORRECTION_S)  # at worst it stands still
        if self._error_s > _SKIP_S:
            self._anchor_s, self._error_s = reported_s, 0.0

    @property
    def position_s(self) -> float:
        if self._anchored_at is None:
            return self._anchor_s
        elapsed_s = time.monotonic() - self._anchored_at
        return self._anchor_s + elapsed_s + self._error_s * min(1.0, elapsed_s / _CORRECTION_S)
