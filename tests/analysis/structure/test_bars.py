import numpy as np
import pytest

from analysis.structure.auto import views_of
from analysis.structure.placing import find_grid
from analysis.structure.spectra import SpectraExtractor
from tests.support.band import play
from tests.support.sounds import RATE, tone

CHORDS = [0, 3, 5, 4, 1, 3, 0, 4] * 3


def bars_of(samples):
    extractor = SpectraExtractor(RATE)
    extractor.feed(samples.astype(np.float32))
    spectra = extractor.finish()
    return find_grid(spectra, views_of(spectra).chroma, np.full(2, -9, np.float32)).bars


def share_found(true_bars, bars):
    return np.mean(np.abs(true_bars[:, None] - bars).min(1) < 0.06)


@pytest.mark.parametrize(
    ("beats", "bpm"), [(4, 76), (4, 128), (3, 96), (3, 150), (5, 120), (6, 140), (7, 130)]
)
def test_bar_lines_in_any_metre(beats, bpm):
    bars = bars_of(play(CHORDS, beats=beats, bpm=bpm, tune=1))
    assert share_found(np.arange(len(CHORDS)) * beats * 60 / bpm, bars) > 0.9
    assert len(bars) <= len(CHORDS) + 1


def test_bars_follow_a_change_of_tempo_and_metre():
    first = play(CHORDS, bpm=100)
    bars = bars_of(np.concatenate([first, play(CHORDS, beats=3, bpm=132)]))
    counted = np.arange(len(CHORDS))
    assert share_found(np.concatenate([counted * 2.4, len(first) / RATE + counted * 180 / 132]), bars) > 0.85


def test_a_sound_with_no_pulse_has_no_bars():
    assert len(bars_of(tone(220, 30))) == 0
    assert len(bars_of(np.random.default_rng(0).normal(0, 0.1, 40 * RATE))) == 0
