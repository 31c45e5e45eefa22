from itertools import pairwise

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from analysis.span import Span
from analysis.structure.types import Section, Structure
from player.library import marks
from player.library.stored_marks import decode_marks

SONG = Structure(
    (
        Section(0, 10, "intro", "A"),
        Section(10, 30, "verse", "B"),
        Section(30, 50, "chorus", "C", doubtful=True),
        Section(50, 60, "outro", "D"),
    ),
    Span(30, 50),
)


def test_given_choruses_replace_the_found_ones_and_the_first_is_the_climax():
    marked = marks.with_choruses(SONG, [Span(45, 60.4), Span(5, 12)], 60)
    assert marked.choruses == (Span(5, 12), Span(45, 60))
    assert marked.climax == Span(45, 60)


@pytest.mark.parametrize(
    ("spans", "cause"),
    [([Span(5, 20), Span(15, 30)], "overlap"), ([Span(50, 70)], "outside"), ([Span(9, 3)], "end after")],
)
def test_impossible_choruses_are_refused(spans, cause):
    with pytest.raises(ValueError, match=cause):
        marks.with_choruses(SONG, spans, 60)


def test_the_climax_follows_its_boundary():
    assert marks.move_boundary(SONG, 2, 28).climax == Span(28, 50)


@pytest.mark.parametrize(
    ("typed", "label", "name"),
    [("Chorus", "chorus", ""), ("Bridge 2", "bridge", "Bridge 2"), ("랩", "verse", "랩")],
)
def test_a_name_may_also_say_the_kind(typed, label, name):
    section = marks.rename(SONG, 1, typed).sections[1]
    assert (section.label, section.name, section.by_user) == (label, name, True)


def test_a_role_can_be_typed_and_gives_way_to_another_kind():
    song = marks.rename(marks.rename(SONG, 1, "Pre-chorus"), 2, "drop")
    assert [(each.label, each.role) for each in song.sections[1:3]] == [
        ("verse", "pre-chorus"),
        ("chorus", "drop"),
    ]
    assert marks.from_labels(SONG, marks.to_labels(song), 60).sections[2].role == "drop"
    assert marks.set_chorus(song, 2, True).sections[2].role == "drop"
    assert marks.set_chorus(song, 2, False).sections[2].role == "other"
    assert marks.with_choruses(song, [Span(0, 5)], 60).sections[3].role == "other"


def test_marks_stored_before_there_were_roles_take_their_labels():
    flags = '"doubtful": false, "name": "", "by_user": true'
    section = f'{{"start": 0, "end": 9, "label": "chorus", "group": "A", {flags}}}'
    stored = decode_marks(f'{{"sections": [{section}], "climax": [0, 9], "note": ""}}')
    assert stored.sections == (Section(0, 9, "chorus", "A", by_user=True, role="chorus"),)


def test_point_labels_run_to_the_next_label():
    marked = marks.from_labels(SONG, [(20, 20, "Chorus"), (40, 40, "solo")], 60)
    assert [(each.end, each.label, each.name) for each in marked.sections] == [
        (20, "other", ""),
        (40, "chorus", ""),
        (60, "other", "solo"),
    ]
    assert marked.climax == Span(20, 40)


edits = st.tuples(
    st.integers(0, 5), st.integers(0, 20), st.floats(-5, 65), st.sampled_from(["hook", "verse 2", ""])
)


@settings(derandomize=True, deadline=None)
@given(st.lists(edits, max_size=8))
def test_any_edits_leave_the_song_covered_and_survive_a_label_file(steps):
    song = SONG
    for kind, number, time_s, name in steps:
        index = number % len(song.sections)
        edit, *arguments = [
            (marks.rename, name),
            (marks.set_chorus, time_s > 30),
            (marks.set_climax,),
            (marks.split, time_s),
            (marks.move_boundary, time_s),
            (marks.join_to_previous,),
        ][kind if index else kind % 4]
        song = edit(song, index, *arguments)
    assert (song.sections[0].start, song.sections[-1].end) == (0, 60)
    assert all(first.start < first.end == second.start for first, second in pairwise(song.sections))
    assert song.climax.length > 0
    again = marks.from_labels(SONG, marks.to_labels(song), 60)
    assert (marks.to_labels(again), again.choruses) == (marks.to_labels(song), song.choruses)


@settings(derandomize=True, deadline=None)
@given(st.lists(st.tuples(st.integers(0, 59), st.integers(1, 40), st.sampled_from("xyz")), min_size=1))
def test_each_moment_goes_by_the_latest_label_over_it(drawn):
    labels = sorted((start, start + length, name) for start, length, name in drawn)
    sections = marks.from_labels(SONG, labels, 60).sections
    names = [each.name for each in sections for _ in range(int(each.length))]
    assert names == [["", *(name for a, b, name in labels if a <= second < b)][-1] for second in range(60)]


def test_a_label_on_every_beat_of_hours_is_imported():
    beats = [(beat / 2, beat / 2, "beat") for beat in range(10_000)]
    assert len(marks.from_labels(SONG, beats, 5000).sections) == len(beats)
