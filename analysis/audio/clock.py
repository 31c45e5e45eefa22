"""The time within a recording, which every reader counts in the same way across damage."""

from collections.abc import Sequence

from analysis.span import Span

GAP_S = 0.1  # a frame this much later than expected follows lost data
LONGEST_GAP_S = 900.0  # a longer step is a damaged timestamp or a new chained stream, not lost sound


class Clock:
    """Counts the samples, and also the time of lost ones where the timestamps show it."""

    def __init__(self) -> None:
        self.now_s = 0.0  # at the end of the last frame
        self.expected_s: float | None = None  # the timestamp that the next frame should bear

    def lateness_s(self, stamp_s: float | None) -> float:
        """A damaged frame may have no timestamp."""
        return 0.0 if stamp_s is None or self.expected_s is None else stamp_s - self.expected_s

    def count(self, stamp_s: float | None, length_s: float) -> float:
        """Move on to the end of a frame. Return the seconds that were lost before it."""
        late_s = self.lateness_s(stamp_s)
        lost_s = late_s if GAP_S < late_s < LONGEST_GAP_S else 0.0
        begun_s = self.expected_s if stamp_s is None else stamp_s
        self.expected_s = None if begun_s is None else begun_s + length_s
        self.now_s += lost_s + length_s
        return lost_s


def played_time(on_air_s: float, skipped: Sequence[Span]) -> float:
    """Where a player has a moment of a broadcast, given the damaged spans that it skips."""
    return on_air_s - sum(min(max(on_air_s - span.start, 0.0), span.length) for span in skipped)


def on_air_time(played_s: float, skipped: Sequence[Span]) -> float:
    """The inverse of `played_time`. The spans are in order."""
    for span in skipped:
        if played_s >= span.start:
            played_s += span.length
    return played_s
