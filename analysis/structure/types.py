"""What every structure method returns. Times are seconds from the first decoded sample."""

from dataclasses import dataclass, replace
from string import ascii_uppercase
from typing import Literal, get_args

from analysis.arrays import Floats
from analysis.span import AnySpan, Span, join_touching

Label = Literal["intro", "verse", "chorus", "bridge", "outro", "other", "silence"]
Role = Literal[
    Label, "pre-chorus", "build-up", "drop", "post-chorus", "instrumental", "break", "interlude", "excerpt"
]

LABEL_OF: dict[Role, Label] = {
    **{label: label for label in get_args(Label)},
    "pre-chorus": "verse",
    "build-up": "verse",
    "drop": "chorus",
    "post-chorus": "other",
    "instrumental": "other",
    "break": "other",
    "interlude": "other",
    "excerpt": "other",
}
SILENCE_GROUP = "-"
EVIDENCE_FRAMES = 1200  # the most rows of a matrix made for display, whatever the song's length


@dataclass(frozen=True)
class Section(Span):
    label: Label
    group: str  # shared by sections that repeat each other
    doubtful: bool = False
    name: str = ""  # the user's own name for it
    by_user: bool = False
    role: Role = "other"  # a finer name than the label; one that does not suit the label gives way to it

    def __post_init__(self) -> None:
        if LABEL_OF.get(self.role) != self.label:
            object.__setattr__(self, "role", self.label)


@dataclass(frozen=True)
class Structure:
    sections: tuple[Section, ...]  # in order, with no gaps
    climax: Span | None  # None only when there is no sound
    bars: tuple[float, ...] = ()  # the time of each bar line, where the method tracks them
    note: str = ""  # for the listener: why there is no chorus
    tempo: float | None = None  # beats a minute, where the method tracks them and there is a pulse

    @property
    def choruses(self) -> tuple[Span, ...]:
        """The stops of Next Chorus; a chorus sung twice running is one stop."""
        return join_touching(section for section in self.sections if section.label == "chorus")

    @property
    def is_excerpt(self) -> bool:
        return any(section.role == "excerpt" for section in self.sections)


SILENT = Structure((), None, note="This recording is silent.")


@dataclass(frozen=True)
class Evidence:
    """What a method looked at. The matrix and each curve span `extent` evenly, each at its own rate."""

    extent: Span
    matrix: Floats  # shape (n, n), n <= EVIDENCE_FRAMES; larger is more alike
    novelty: Floats  # from 0 to 1; peaks are boundaries
    boundaries: tuple[float, ...]
    chorus_probability: Floats | None = None


def with_silence(structure: Structure, whole: Span) -> Structure:
    """Whatever of `whole` no section covers becomes a section of silence."""
    ends = [whole.start, *(section.end for section in structure.sections)]
    starts = [*(section.start for section in structure.sections), whole.end]
    gaps = [Section(a, b, "silence", SILENCE_GROUP) for a, b in zip(ends, starts, strict=True) if a < b]
    return replace(
        structure, sections=tuple(sorted([*structure.sections, *gaps], key=lambda each: each.start))
    )


def delayed(structure: Structure, by_s: float) -> Structure:
    def moved(span: AnySpan) -> AnySpan:
        return replace(span, start=span.start + by_s, end=span.end + by_s)

    sections, bars = tuple(map(moved, structure.sections)), tuple(bar + by_s for bar in structure.bars)
    return replace(
        structure, sections=sections, climax=structure.climax and moved(structure.climax), bars=bars
    )


def group_name(index: int) -> str:
    """A, B, ..., Z, AA, AB, ... for index 0, 1, ..."""
    prefix = group_name(index // 26 - 1) if index >= 26 else ""
    return prefix + ascii_uppercase[index % 26]
