import warnings

import music21
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from analysis.errors import FileError
from analysis.singing.key import Key, find_key, meant_pitches
from analysis.singing.tune import Tune, take_of
from analysis.singing.types import Note, Rhythm
from player.export.midi import write_midi
from player.export.musicxml import musicxml_of, write_musicxml
from testbed.sounds import save, tone

# (start and end in quarter notes, pitch): a pickup, a triplet, a rest, a tie over the bar line, in D major.
WALTZ = [
    (-1, 0, 69),
    (0, 1, 74),
    (1, 4 / 3, 73),
    (4 / 3, 5 / 3, 71),
    (5 / 3, 2, 69),
    (2.5, 4.5, 66),
    (4.5, 5, 64),
    (5, 8, 62),
]


def tune_of(notes, metre):
    sung = [Note(2 + start / 2, 2 + end / 2, pitch) for start, end, pitch in notes]
    return Tune(take_of(sung), Rhythm(metre, 120.0, (2.0,), tuple((start, end) for start, end, _ in notes)))


def notes_in(score):
    notes = list(score.stripTies().flatten().notes)
    return [(note.offset - notes[0].offset, note.quarterLength, note.pitch.midi) for note in notes]


def expected(notes):
    return [
        (pytest.approx(start - notes[0][0]), pytest.approx(end - start), pitch) for start, end, pitch in notes
    ]


def test_a_score_reads_back_with_its_pickup_key_ties_and_title(tmp_path):
    write_musicxml(tmp_path / "a.musicxml", tune_of(WALTZ, "3/4"), "<노래> & \x00")
    score = music21.converter.parse(tmp_path / "a.musicxml", forceSource=True)
    flat = score.flatten()
    assert notes_in(score) == expected(WALTZ)
    assert [bar.duration.quarterLength for bar in score[music21.stream.Measure]] == [1, 3, 3, 3]
    assert (flat[music21.key.Key][0].name, flat[music21.meter.TimeSignature][0].ratioString) == (
        "D major",
        "3/4",
    )
    assert score.metadata.bestTitle.startswith("<노래> &")


@pytest.mark.parametrize(("metre", "quarters_a_minute"), [("3/4", 120), ("6/8", 180)])
def test_midi_reads_back_with_tempo_and_time_signature(tmp_path, metre, quarters_a_minute):
    write_midi(tmp_path / "a.mid", tune_of(WALTZ, metre))
    score = music21.converter.parse(tmp_path / "a.mid", forceSource=True)
    assert notes_in(score) == expected(WALTZ)
    assert score.flatten().notes[0].offset == 2
    assert score[music21.meter.TimeSignature][0].ratioString == metre
    assert score[music21.tempo.MetronomeMark][0].getQuarterBPM() == pytest.approx(quarters_a_minute, abs=0.1)


@settings(derandomize=True, deadline=None, max_examples=30)
@given(
    st.sampled_from(["2/4", "3/4", "4/4", "6/8"]),
    st.lists(
        st.integers(-20, 150).filter(lambda tick: tick % 3 == 0 or tick % 4 == 0),
        min_size=2,
        max_size=14,
        unique=True,
    ),
)
def test_every_bar_adds_up(metre, ticks):
    edges = sorted(tick / 12 for tick in ticks)
    notes = [
        (edges[index], edges[index + 1], 60 + index) for index in range(len(edges) - 1) if index % 4 != 3
    ]
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        score = music21.converter.parseData(musicxml_of(tune_of(notes, metre), ""), format="musicxml")
    first, *others = (
        sum(each.quarterLength for each in bar.notesAndRests) for bar in score[music21.stream.Measure]
    )
    whole = music21.meter.TimeSignature(metre).barDuration.quarterLength
    assert first <= whole + 1e-9
    assert others == pytest.approx([whole] * len(others))
    assert notes_in(score) == expected(notes)


def test_no_audio_file_is_replaced_and_no_score_is_made_up(tmp_path):
    with pytest.raises(FileError, match="audio"):
        write_midi(save(tmp_path / "take.wav", tone(440, 1)), tune_of(WALTZ, "3/4"))
    with pytest.raises(FileError, match="bars"):
        write_musicxml(tmp_path / "a.musicxml", Tune(take_of([]), Rhythm()), "")


def test_a_singer_who_drifts_flat_keeps_the_key():
    meant = [65, 67, 69, 70, 72, 69, 74, 72, 76, 65] * 6
    sung = [
        Note(at, at + 0.5, pitch - flat)
        for at, (pitch, flat) in enumerate(zip(meant, np.linspace(0, 0.8, 60), strict=True))
    ]
    assert meant_pitches(sung) == meant
    assert find_key(sung) == Key(-1, "major")
    assert find_key(sung).spell(70) == ("B", -1, 4)
