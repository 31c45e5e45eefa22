import numpy as np
import pytest

from analysis.structure.spectra import BAND_HOP_S
from corpus.records import read_records
from training.record_edits import as_waltz, rearranged, spliced


@pytest.fixture
def records(tmp_path):
    """Tables of 200 s in which only the choruses are loud, and only the downbeats have bass."""
    time_s = np.arange(8612) * BAND_HOP_S
    bands = np.full((len(time_s), 27), 100, np.uint8)
    bands[((time_s >= 40) & (time_s < 70)) | ((time_s >= 130) & (time_s < 160)), 1:] = 160
    bands[time_s % 2 < 0.1, 0] = 200
    artists = ["Reol", "REOL feat. Someone", "Reol & Another", "Other"]
    for index in range(len(artists)):
        name = tmp_path / f"game-{index}"
        np.savez(name, notes=np.ones((2153, 72), np.uint8), voice=np.ones(2153, np.uint8), bands=bands)
        name.with_suffix(".lab").write_text("40\t55\tchorus\n55\t70\tchorus\n130\t160\tchorus\n")
        name.with_suffix(".beats").write_text("".join(f"{beat / 2}\t{beat % 4 + 1}\n" for beat in range(399)))
    lines = ["file\tartist", *(f"game-{index}.npz\t{artist}" for index, artist in enumerate(artists))]
    (tmp_path / "CREDITS.tsv").write_text("\n".join(lines))
    return read_records(tmp_path)


def test_an_artist_and_their_guests_share_a_fold(records):
    assert len({record.fold for record in records[:3]}) == 1


def test_choruses_that_run_on_are_one_stop(records):
    assert records[0].stops.tolist() == [[40, 70], [130, 160]]


def test_a_splice_moves_the_labels(records):
    edit = spliced(records[0], [(30, 60), (140, 200)], speed=2)
    assert edit.stops.tolist() == [[5, 25]]
    assert edit.measured.length_s == pytest.approx(45, abs=0.1)


@pytest.mark.parametrize("seed", range(12))
def test_in_any_running_order_the_labels_stay_on_the_choruses(records, seed):
    edit = rearranged(records[0], np.random.default_rng(seed))
    time_s = np.arange(len(edit.measured.bands))[:, None] * BAND_HOP_S
    labelled = ((edit.stops[:, 0] <= time_s) & (time_s < edit.stops[:, 1])).any(1)
    assert np.mean(labelled == (edit.measured.bands[:, 5] > 1e-4)) > 0.99


def test_a_waltz_has_three_beats_and_keeps_its_downbeats(records):
    waltz = as_waltz(records[0], np.random.default_rng(0))
    times, places = waltz.beats.T
    assert places[:6].tolist() == [1, 2, 3, 1, 2, 3]
    has_bass = waltz.measured.bands[((times[:-1] + 0.05) / BAND_HOP_S).astype(int), 0] > 0.01
    assert has_bass.tolist() == (places[:-1] == 1).tolist()
