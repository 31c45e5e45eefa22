from itertools import pairwise

import numpy as np
import pytest

from analysis.song import analyse_song, hear
from analysis.structure import auto
from analysis.structure.spectra import SpectraExtractor
from testbed.band import drums, note, pop_song, tune
from testbed.sounds import RATE, save, silence, tone

SONG, CHORUSES = pop_song()
SONG_S = len(SONG) / RATE


def hiss(seconds, level):
    return np.random.default_rng(0).normal(0, level, round(seconds * RATE))


def crackle(seconds):
    samples = hiss(seconds, 0.002)
    samples[np.random.default_rng(1).integers(len(samples), size=2 * seconds)] = 0.2
    return samples


@pytest.fixture
def structure_of(tmp_path):
    return lambda *parts: analyse_song(save(tmp_path / "a.wav", np.concatenate(parts))).structure


@pytest.fixture(scope="module")
def alone(tmp_path_factory):
    return analyse_song(save(tmp_path_factory.mktemp("alone") / "a.wav", SONG)).structure


def silences(structure):
    return [edge for each in structure.sections if each.label == "silence" for edge in (each.start, each.end)]


@pytest.mark.parametrize(
    "gap",
    [
        lambda: silence(120),
        lambda: silence(22),
        lambda: hiss(120, 0.0005),
        lambda: hiss(120, 0.008),
        lambda: hiss(120, 0.0005) + tone(50, 120, level=0.003) + tone(150, 120, level=0.001),
        lambda: crackle(120),
        lambda: np.concatenate([silence(60), hiss(0.3, 0.05), hiss(60, 0.002)]),
    ],
    ids=["digital", "brief", "faint hiss", "loud hiss", "hum", "crackle", "a bump, then hiss"],
)
def test_the_song_before_a_hidden_track_is_analysed_as_if_alone(structure_of, alone, gap):
    gap = gap()
    structure = structure_of(SONG, gap, 1.5 * tune(3))
    assert silences(structure) == pytest.approx([SONG_S, SONG_S + len(gap) / RATE], abs=0.25)
    song = [each for each in structure.sections if each.start < SONG_S - 1]
    assert [(each.role, each.group) for each in song] == [(each.role, each.group) for each in alone.sections]
    assert [each.start for each in song] == pytest.approx([each.start for each in alone.sections], abs=0.05)
    assert structure.climax.start == pytest.approx(alone.climax.start, abs=0.05)
    assert structure.tempo == pytest.approx(120, abs=0.2)
    assert {each.group for each in song}.isdisjoint(each.group for each in structure.sections[len(song) :])
    assert all(first.start < first.end == second.start for first, second in pairwise(structure.sections))


def test_a_longer_hidden_song_has_choruses_but_not_the_climax(structure_of):
    hidden, starts = pop_song(bpm=100)
    structure = structure_of(0.7 * SONG, silence(60), hidden)
    expected = [*CHORUSES, *(SONG_S + 60 + start for start in starts)]
    assert [chorus.start for chorus in structure.choruses] == pytest.approx(expected, abs=0.1)
    assert structure.climax.end < SONG_S


def test_a_snippet_before_the_song_is_not_the_main_one(structure_of):
    assert structure_of(tune(1, bars=6), silence(40), SONG).climax.start > 50


def test_hiss_to_the_end_of_the_file_is_silence(structure_of):
    assert silences(structure_of(SONG, hiss(90, 0.003))) == pytest.approx([SONG_S, SONG_S + 90], abs=0.25)


@pytest.mark.parametrize(
    "rest",
    [
        lambda: silence(8),
        lambda: silence(16),
        lambda: 0.02 * tune(2),
        lambda: 0.05 * drums(20) + hiss(40, 0.0003),
        lambda: sum(note(midi, 40, 0.003, 0) for midi in (57, 64, 69)),
    ],
    ids=["four bars", "eight bars", "a whisper", "soft drums", "a held chord"],
)
def test_a_break_or_a_quiet_passage_is_part_of_the_music(structure_of, rest):
    assert silences(structure_of(SONG[: 48 * RATE], rest(), SONG[48 * RATE :])) == []


def test_the_inspector_sees_the_choruses_on_both_sides_and_nothing_between(tmp_path):
    hearing = hear(save(tmp_path / "a.wav", np.concatenate([SONG, silence(60), SONG])), SpectraExtractor)
    evidence = auto.explain(hearing.features, hearing.audible, ())
    chance = evidence.chorus_probability
    times = np.array([CHORUSES[0] + 8, SONG_S + 30, SONG_S + 60 + CHORUSES[0] + 8])
    assert chance[(times / evidence.extent.length * len(chance)).astype(int)].round().tolist() == [1, 0, 1]
    assert np.isfinite(evidence.matrix).all()
