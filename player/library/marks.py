"""The edits that a user makes to a song's sections. Each gives a structure that still covers the song."""

import math
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import count, pairwise

from analysis.span import Span, overlaid
from analysis.structure.types import LABEL_OF, Role, Section, Structure, group_name

SHORTEST_S = 0.5

_ROLES: dict[str, Role] = {role: role for role in LABEL_OF}
_END_SLACK_S = 1.0  # players round the length that they show, so a typed end may overshoot it
_CLIMAX = "climax"


def with_choruses(structure: Structure, choruses: Sequence[Span], duration: float) -> Structure:
    """Replace the choruses; the first is the climax. Raises ValueError for spans that cannot be."""
    spans = [_within(span, duration) for span in choruses]
    for first, second in pairwise(sorted(spans, key=lambda span: span.start)):
        if second.start < first.end:
            raise ValueError(f"the choruses {_text(first)} and {_text(second)} overlap")
    sections = [_unchorused(each) if each.label == "chorus" else each for each in structure.sections]
    group = _free_group(sections)
    for span in spans:
        sections = overlaid(sections, Section(span.start, span.end, "chorus", group, by_user=True))
    return _noted(
        replace(structure, sections=tuple(sections), climax=spans[0] if spans else structure.climax)
    )


def move_boundary(structure: Structure, index: int, time_s: float) -> Structure:
    """Move the start of section `index`, as far as its neighbours allow. The climax moves with it."""
    before, after = structure.sections[index - 1 : index + 1]
    low, high = before.start + SHORTEST_S, after.end - SHORTEST_S
    if low > high:
        return structure
    time_s = min(max(time_s, low), high)
    moved = (replace(before, end=time_s, by_user=True), replace(after, start=time_s, by_user=True))
    climax = structure.climax
    if climax:
        start, end = (time_s if edge == after.start else edge for edge in (climax.start, climax.end))
        climax = Span(start, end) if start < end else climax
    return replace(_spliced(structure, index - 1, 2, *moved), climax=climax)


def rename(structure: Structure, index: int, name: str) -> Structure:
    """A name such as "Verse" or "chorus 2" also says what kind of section it is."""
    section = structure.sections[index]
    role, own_name = _read_name(name)
    return _spliced(structure, index, 1, _relabelled(structure, section, role or section.role, own_name))


def set_chorus(structure: Structure, index: int, is_chorus: bool) -> Structure:
    section = structure.sections[index]
    role: Role = "other" if not is_chorus else section.role if section.label == "chorus" else "chorus"
    return _spliced(structure, index, 1, _relabelled(structure, section, role, ""))


def set_climax(structure: Structure, index: int) -> Structure:
    section = replace(structure.sections[index], by_user=True)
    return replace(_spliced(structure, index, 1, section), climax=Span(section.start, section.end))


def split(structure: Structure, index: int, time_s: float) -> Structure:
    section = replace(structure.sections[index], by_user=True)
    if not section.start + SHORTEST_S <= time_s <= section.end - SHORTEST_S:
        return structure
    return _spliced(structure, index, 1, replace(section, end=time_s), replace(section, start=time_s))


def join_to_previous(structure: Structure, index: int) -> Structure:
    before, section = structure.sections[index - 1 : index + 1]
    return _spliced(structure, index - 1, 2, replace(before, end=section.end, by_user=True))


def to_labels(structure: Structure) -> list[tuple[float, float, str]]:
    labels = [(each.start, each.end, _label_text(each)) for each in structure.sections]
    return labels + ([(structure.climax.start, structure.climax.end, _CLIMAX)] if structure.climax else [])


def from_labels(
    structure: Structure, labels: Sequence[tuple[float, float, str]], duration: float
) -> Structure:
    """A point label runs to the next label, and a later label covers an earlier one. Raises ValueError."""
    parts = sorted(label for label in labels if label[2].strip().lower() != _CLIMAX and label[0] < duration)
    if not parts:
        raise ValueError("it labels no section within this song")
    starts = [start for start, _, _ in parts] + [duration]
    layers = [Section(0.0, duration, "other", group_name(0), by_user=True)]
    groups: dict[str, str] = {}
    for start, end, text in parts:
        if end <= start:
            end = starts[bisect_right(starts, start)]
        role, name = _read_name(text)
        group = groups.setdefault(role or name, group_name(len(groups) + 1))
        start, end = max(0.0, start), min(end, duration)
        if start < end:
            role = role or "other"
            layers.append(Section(start, end, LABEL_OF[role], group, name=name, by_user=True, role=role))
    marked_song = replace(structure, sections=tuple(_uppermost(layers)))
    named = [Span(a, min(b, duration)) for a, b, text in labels if text.strip().lower() == _CLIMAX]
    climaxes = [span for span in named if span.start >= 0 and span.length > 0]
    return _noted(replace(marked_song, climax=(*climaxes, *marked_song.choruses, structure.climax)[0]))


def _uppermost(layers: Sequence[Section]) -> Iterator[Section]:
    """What shows when each layer covers those before it. They are in order, and the first spans them all."""
    begun: list[Section] = []
    reached = 0.0
    for layer, until in zip(layers, [*(each.start for each in layers[1:]), layers[0].end], strict=True):
        begun.append(layer)
        while reached < until:
            if begun[-1].end <= reached:
                begun.pop()
            else:
                start, reached = reached, min(begun[-1].end, until)
                yield replace(begun[-1], start=start, end=reached)


def _label_text(section: Section) -> str:
    """Says both the kind and the user's name, so that importing it gives them back."""
    if not section.name:
        return section.role
    return (
        section.name
        if (_read_name(section.name)[0] or "other") == section.role
        else f"{section.role}: {section.name}"
    )


def _read_name(text: str) -> tuple[Role | None, str]:
    text = " ".join(text.split())
    kind, colon, rest = text.partition(": ")
    if colon and kind in _ROLES:
        return _ROLES[kind], rest
    word = text.lower().rstrip("0123456789 ")
    return _ROLES.get(word), "" if text.lower() in _ROLES else text


def _relabelled(structure: Structure, section: Section, role: Role, name: str) -> Section:
    group, label = section.group, LABEL_OF[role]
    if label != section.label:
        alike = (each.group for each in structure.sections if each.role == role != "other")
        group = next(alike, None) or _free_group(structure.sections)
    return replace(section, label=label, role=role, name=name, group=group, doubtful=False, by_user=True)


def _unchorused(section: Section) -> Section:
    return replace(section, label="other", name="", doubtful=False)


def _spliced(structure: Structure, index: int, removed: int, *added: Section) -> Structure:
    sections = structure.sections
    return _noted(replace(structure, sections=(*sections[:index], *added, *sections[index + removed :])))


def _noted(structure: Structure) -> Structure:
    return replace(structure, note="" if structure.choruses else "Your marks give this song no chorus.")


def _free_group(sections: Sequence[Section]) -> str:
    taken = {section.group for section in sections}
    return next(name for index in count() if (name := group_name(index)) not in taken)


def _within(span: Span, duration: float) -> Span:
    if not (math.isfinite(span.length) and span.length > 0):
        raise ValueError(f"the chorus {_text(span)} must end after it starts")
    if span.start < 0 or span.start >= duration or span.end > duration + _END_SLACK_S:
        raise ValueError(f"the chorus {_text(span)} lies outside the song, which lasts {duration:.1f} s")
    return Span(span.start, min(span.end, duration))


def _text(span: Span) -> str:
    return f"{span.start:g}-{span.end:g}"
