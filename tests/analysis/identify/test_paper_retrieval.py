import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from analysis.errors import Cancelled, FileError
from analysis.identify import paper, pitch, timbre
from testbed import band
from testbed.sounds import RATE, save, silence, tone

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")
both = pytest.mark.parametrize("method", [pitch, timbre])
seeded = settings(derandomize=True, deadline=None, max_examples=25, database=None)


def partials(f0_hz, levels, seconds=1):
    return sum(tone(f0_hz * number, seconds, paper.RATE, level) for number, level in enumerate(levels, 1))


def noise(seconds):
    return np.random.default_rng(0).normal(0, 0.1, round(seconds * paper.RATE)).astype(np.float32)


def features(method, samples, **options):
    return method.steps([samples], **options).windows()[0, 1:]


def windows(*values):
    return np.array([[5 + 5 * row, value] for row, value in enumerate(values)], np.float32)


@pytest.fixture(scope="module")
def songs(tmp_path_factory):
    folder = tmp_path_factory.mktemp("songs")
    tunes = {str(seed): band.tune(seed, bars=14) for seed in range(3)}
    paths = {name: save(folder / f"{name}.wav", samples) for name, samples in tunes.items()}
    return tunes, {m: [(name, m.describe(path)) for name, path in paths.items()] for m in (pitch, timbre)}


@both
@pytest.mark.parametrize(("start_s", "length_s"), [(11, 8), (5, 20)])
def test_a_clip_is_named_and_placed(method, start_s, length_s, songs, tmp_path):
    tunes, described = songs
    for name, samples in tunes.items():
        clip = save(tmp_path / "clip.wav", samples[start_s * RATE : (start_s + length_s) * RATE])
        match = method.search(clip, iter(described[method]))
        assert match.sound == name
        assert match.offset == pytest.approx(start_s, abs=paper.STEP_S)
        assert 0 < match.score <= 1


@both
@pytest.mark.parametrize("samples", [silence(3), silence(3) + 0.5, tone(440, 0.01)], ids=["0", "dc", "blip"])
def test_no_sound_is_no_match(method, samples, songs, tmp_path):
    assert method.search(save(tmp_path / "clip.wav", samples), songs[1][method]) is None


@both
def test_an_empty_or_silent_library_is_no_match(method, tmp_path):
    clip = save(tmp_path / "clip.wav", tone(440, 1))
    silent = method.describe(save(tmp_path / "silent.wav", silence(12)))
    assert method.search(clip, []) is None
    assert method.search(clip, [("silent", silent)]) is None
    assert method.search(clip, [("silent", silent), ("tone", method.describe(clip))]).score == 1


@both
def test_progress_can_cancel_and_a_bad_file_is_named(method, tmp_path):
    def cancel(fraction):
        assert 0 <= fraction <= 1
        raise Cancelled

    with pytest.raises(Cancelled):
        method.describe(save(tmp_path / "song.wav", tone(440, 1)), cancel)
    with pytest.raises(FileError, match="missing"):
        method.describe(tmp_path / "missing.wav")


@both
@seeded
@given(
    st.lists(st.tuples(st.sampled_from([0, 1e-30, 1e-4, 1, 9e4]), st.integers(1, 3000)), min_size=1),
    st.sampled_from([0, 30, 440, 8000]),
)
def test_any_sound_gives_finite_features(method, stretches, hz):
    levels = np.concatenate([np.full(length, level) for level, length in stretches])
    samples = (levels * np.cos(2 * np.pi * hz * np.arange(len(levels)) / paper.RATE)).astype(np.float32)
    described = method.steps([samples]).windows()
    assert np.isfinite(described).all()
    assert (described >= 0).all()


@both
def test_block_sizes_do_not_matter(method):
    samples = partials(220, [0.3, 0.2], 12) + noise(12)
    pieces = np.split(samples, [1, 1, 700, 80_001, 81_000])
    assert method.steps(pieces).windows() == pytest.approx(method.steps([samples]).windows(), rel=1e-4)


@seeded
@given(st.floats(63, 1490), st.sampled_from([(0.3,), (0.3, 0.2, 0.1), (0, 0.3, 0.3)]))
def test_the_fundamental_is_found_even_when_missing(hz, levels):
    spans = partials(hz, levels, 0.1)[None, : paper.SPAN]
    assert pitch.fundamental_hz(spans)[0] == pytest.approx(hz, rel=0.01)


@pytest.mark.parametrize(("hz", "expected_bin"), [(63, 0), (440, 44), (1480, 71)])
def test_the_histogram_spans_the_papers_range(hz, expected_bin):
    assert features(pitch, partials(hz, [0.3])) == pytest.approx(np.eye(72)[expected_bin])


@pytest.mark.parametrize("aperiodic", [noise(1), partials(1700, [0.3])], ids=["noise", "too high"])
def test_only_periodic_frames_count(aperiodic):
    samples = np.concatenate((partials(440, [0.3]), aperiodic))
    assert features(pitch, samples)[44] > 0.95
    assert features(pitch, samples, periodic_only=False)[[44, 71]] == pytest.approx([0.5, 0.5], abs=0.05)


def test_timbre_of_two_partials_follows_the_equations():
    centroid, harmonic_centroid, _, spread, variation = features(timbre, partials(500, [0.4, 0.2]))
    assert centroid == pytest.approx((500 * 4 + 1000) / 5, rel=0.01)
    assert harmonic_centroid == pytest.approx((500 * 2 + 1000) / 3, rel=0.03)
    assert spread == pytest.approx(np.sqrt((4 * 166.7**2 + 333.3**2) / 5), rel=0.03)
    assert variation == pytest.approx(0, abs=1e-4)


def test_noise_varies_more_and_deviates_less_than_a_steady_note():
    note, hiss = features(timbre, partials(500, [0.05] * 15)), features(timbre, noise(1))
    assert hiss[4] > 0.03 > note[4]
    assert note[2] > hiss[2] > 0


def test_windows_last_ten_seconds_and_start_every_five():
    steps = paper.Steps(np.array([[1.0], [3], [5], [7]]), np.ones(4), duration_s=18)
    assert steps.windows().tolist() == [[5, 2], [10, 4], [14, 6]]
    assert steps.windows(15).tolist() == [[7.5, 3], [11.5, 5]]


def test_ifcr_ignores_the_scale_that_misleads_euclidean_distance():
    query, templates = np.array([1000, 0.1]), np.array([[1250, 0.1], [1001, 0.05]])
    assert paper.ifcr(query, templates) == pytest.approx([0.8, 0.5 / 1.001])
    assert np.linalg.norm(templates - query, axis=1).argmin() == 1


def test_empty_bins_do_not_zero_the_likeness():
    assert pitch.likeness(np.array([0.5, 0.5, 0]), np.array([[0.5, 0, 0.5]])) == pytest.approx([0.25])


@pytest.mark.parametrize(("k", "sound", "offset"), [(1, "a", 5), (2, "a", 5), (3, "b", 0)])
def test_neighbours_vote_and_the_nearest_settles_a_tie(k, sound, offset):
    match = paper.nearest(windows(10), [("b", windows(9, 8)), ("a", windows(1, 10))], paper.ifcr, k=k)
    assert (match.sound, match.offset) == (sound, offset)
