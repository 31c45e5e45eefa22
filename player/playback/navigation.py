"""Where each of the section keys leads from a given moment. Times are seconds."""

from analysis.structure.types import Section, Structure

RESTART_S = 2.0  # within this much of a start, "previous" means the one before
_ARRIVED_S = 0.15  # an engine may report a moment just short of where it was sent


def section_at(structure: Structure, position: float) -> Section | None:
    begun = [section for section in structure.sections if section.start <= position]
    return begun[-1] if begun else None


def playing_section(structure: Structure, position: float) -> Section | None:
    return section_at(structure, position + _ARRIVED_S)


def next_section(structure: Structure, position: float) -> float | None:
    """None in the last section."""
    return next((start for start in _starts(structure) if start > position + _ARRIVED_S), None)


def previous_section(structure: Structure, position: float) -> float:
    """The start of this section; within its first 2 s, the start of the one before."""
    begun = [start for start in _starts(structure) if start <= position + _ARRIVED_S]
    if len(begun) > 1 and position - begun[-1] < RESTART_S:
        begun.pop()
    return begun[-1] if begun else structure.sections[0].start


def next_chorus(structure: Structure, position: float) -> float | None:
    """After the last chorus, the first. With no chorus, the climax; with no sound, None."""
    stops = [chorus.start for chorus in structure.choruses]
    if not stops:
        return climax(structure, position)
    return next((start for start in stops if start > position + _ARRIVED_S), stops[0])


def climax(structure: Structure, _position: float) -> float | None:
    return structure.climax.start if structure.climax else None


def _starts(structure: Structure) -> list[float]:
    return [section.start for section in structure.sections if section.label != "silence"]
