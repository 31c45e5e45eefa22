"""Tells when enough of a track has been heard to count as a play."""

import time

_ENOUGH_S = 240.0  # or half of the track, if that is less


class PlayCount:
    def __init__(self) -> None:
        self.restart(0.0)

    def restart(self, position_s: float) -> None:
        self._heard_s = 0.0
        self._counted = False
        self.skip_to(position_s)

    def skip_to(self, position_s: float) -> None:
        self._position_s, self._noted_at = position_s, time.monotonic()

    def hear_to(self, position_s: float, duration_s: float) -> bool:
        """Note that the sound has run on to a position. True once a play, when that makes it enough."""
        self._heard_s += max(0.0, min(position_s - self._position_s, time.monotonic() - self._noted_at))
        self.skip_to(position_s)
        if self._counted or self._heard_s < (min(duration_s / 2, _ENOUGH_S) or _ENOUGH_S):
            return False
        self._counted = True
        return True
