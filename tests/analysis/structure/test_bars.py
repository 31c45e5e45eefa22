import numpy as np
import pytest

from analysis.span import Span
from analysis.structure.measurements import Measurements
from analysis.structure.model import shipped_model
from analysis.structure.placing import find_grid
from analysis.structure.spectra import SpectraExtractor
from testbed.band import drums, play
from testbed.sounds import RATE, tone

CHORDS = [0, 3, 5, 4, 1, 3, 0, 4] * 3


@pytest.fixture(params=["learned", "hand-made"])
def grid_of(request):
    records = shipped_model().records if request.param == "learned" else None

    def find(samples):
        extractor = SpectraExtractor(RATE)
        extractor.feed(samples.astype(np.float32))
        sound = Measurements.of(extractor.finish().within(Span(0, len(samples) / RATE)))
        return find_grid(sound, np.full(2, -9, np.float32), records)

    return find


def share_found(true_bars, bars):
    return np.mean(np.abs(true_bars[:, None] - bars).min(1) < 0.06)


@pytest.mark.parametrize(("beats", "bpm"), [(4, 76), (4, 128), (3, 96), (3, 150), (5, 120), (7, 130)])
def test_bar_lines_in_any_metre(grid_of, beats, bpm):
    grid = grid_of(play(CHORDS, beats=beats, bpm=bpm, tune=1))
    bars = grid.bars
    assert grid.tempo == pytest.approx(bpm, abs=0.3)
    assert share_found(np.arange(len(CHORDS)) * beats * 60 / bpm, bars) > 0.9
    assert len(bars) <= len(CHORDS) + 1


@pytest.mark.parametrize(("grid_of", "beats"), [("learned", 3), ("hand-made", 6)], indirect=["grid_of"])
def test_six_even_beats_to_a_chord_are_one_bar_or_two_of_a_waltz(grid_of, beats):
    bars, count = grid_of(play(CHORDS, beats=6, bpm=140, tune=1)).bars, len(CHORDS) * 6 // beats
    assert share_found(np.arange(count) * beats * 60 / 140, bars) > 0.9
    assert len(bars) <= count + 1


def test_bars_follow_a_change_of_tempo_and_metre(grid_of):
    first = play(CHORDS, bpm=100)
    bars = grid_of(np.concatenate([first, play(CHORDS, beats=3, bpm=132)])).bars
    counted = np.arange(len(CHORDS))
    assert share_found(np.concatenate([counted * 2.4, len(first) / RATE + counted * 180 / 132]), bars) > 0.85


@pytest.mark.parametrize("grid_of", ["learned"], indirect=True)
@pytest.mark.parametrize(("beats", "bpm"), [(4, 64), (4, 72), (3, 84), (3, 174), (4, 174), (4, 190)])
def test_a_fast_piece_is_not_halved_nor_a_slow_one_doubled(grid_of, beats, bpm):
    samples = play(CHORDS, beats=beats, bpm=bpm, tune=1)
    grid = grid_of(samples + drums(len(CHORDS), beats=beats, bpm=bpm))
    assert grid.tempo == pytest.approx(bpm, abs=0.3)
    assert share_found(np.arange(len(CHORDS)) * beats * 60 / bpm, grid.bars) > 0.9


@pytest.mark.parametrize("samples", [tone(220, 30), np.random.default_rng(0).normal(0, 0.1, 40 * RATE)])
def test_a_sound_with_no_pulse_has_no_bars_and_no_tempo(grid_of, samples):
    grid = grid_of(samples)
    assert (len(grid.bars), grid.tempo) == (0, None)
