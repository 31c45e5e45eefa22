"""A stretch of time, in seconds from the first decoded sample."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import TypeVar

AnySpan = TypeVar("AnySpan", bound="Span")


@dataclass(frozen=True)
class Span:
    start: float
    end: float

    @property
    def length(self) -> float:
        return self.end - self.start


def join_touching(spans: Iterable[Span]) -> tuple[Span, ...]:
    """Merge each span, given in order, into the one that ends where it starts."""
    joined: list[Span] = []
    for span in spans:
        start = joined.pop().start if joined and span.start <= joined[-1].end else span.start
        joined.append(Span(start, span.end))
    return tuple(joined)


def overlaid(spans: Sequence[AnySpan], new: AnySpan) -> list[AnySpan]:
    """Lay `new` over spans that are in order, cutting back or dropping those under it."""
    before = [replace(each, end=min(each.end, new.start)) for each in spans if each.start < new.start]
    after = [replace(each, start=max(each.start, new.end)) for each in spans if each.end > new.end]
    return [*before, new, *after]
