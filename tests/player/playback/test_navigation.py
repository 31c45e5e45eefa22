from itertools import accumulate, pairwise

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from analysis.span import Span
from analysis.structure.types import Section, Structure
from player.playback import navigation


def structure_of(parts):
    edges = pairwise(accumulate((length for _, length in parts), initial=0.0))
    sections = [Section(*edge, label, "A") for edge, (label, _) in zip(edges, parts, strict=True)]
    return Structure(tuple(sections), Span(sections[-1].start, sections[-1].end))


SONG = structure_of(
    [("silence", 3), ("verse", 17), ("chorus", 10), ("chorus", 10), ("verse", 20), ("chorus", 20)]
)
structures = st.lists(
    st.tuples(st.sampled_from(["verse", "chorus", "silence"]), st.floats(0.5, 40)), min_size=1, max_size=12
).map(structure_of)


@pytest.mark.parametrize(("position", "target"), [(0, 20), (19.95, 60), (25, 60), (35, 60), (61, 20)])
def test_next_chorus_skips_the_one_playing_and_wraps(position, target):
    assert navigation.next_chorus(SONG, position) == target


@pytest.mark.parametrize(
    ("position", "target"), [(45, 40), (42.1, 40), (41.9, 30), (39.95, 30), (4, 3), (1, 0)]
)
def test_previous_section_restarts_unless_just_begun(position, target):
    assert navigation.previous_section(SONG, position) == target


def test_with_no_chorus_the_key_goes_to_the_climax():
    assert navigation.next_chorus(structure_of([("verse", 30), ("bridge", 30)]), 50) == 30


@settings(derandomize=True, deadline=None)
@given(structures)
def test_next_section_visits_every_section_once(structure):
    visited, position = [], -1.0
    while (position := navigation.next_section(structure, position)) is not None:
        visited.append(position)
    assert visited == [section.start for section in structure.sections if section.label != "silence"]


@settings(derandomize=True, deadline=None)
@given(structures, st.floats(0, 500))
def test_next_chorus_reaches_every_chorus_from_anywhere(structure, position):
    visited = {position := navigation.next_chorus(structure, position) for _ in structure.choruses}
    assert visited == {chorus.start for chorus in structure.choruses}
