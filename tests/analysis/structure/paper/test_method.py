"""The paper's method, from sound or features to sections."""

import tracemalloc
from itertools import pairwise, product

import numpy as np
import pytest

from analysis.span import Span
from analysis.structure.paper.features import FRAME_S, FeatureExtractor, Features
from analysis.structure.paper.method import Settings, explain, find_structure
from analysis.structure.types import EVIDENCE_FRAMES, group_name
from testbed.sounds import RATE, silence, tone

pytestmark = pytest.mark.filterwarnings("error")

SWITCHES = [Settings(feature, filter_s) for feature, filter_s in product(("chroma", "mfcc"), (0.0, 4.0))]
# (part, seconds): the verses resemble each other less than the choruses do, and "_" is digital silence.
SONG = [("i", 12), ("v", 20), ("c", 16), ("w", 20), ("c", 24), ("v", 16), ("c", 16), ("o", 12)]
STRONG_DIMENSIONS = {"i": [0, 1], "v": [2, 3, 4], "w": [2, 3, 5], "c": [6, 7, 8], "o": [9, 10], "_": []}


def features_of(parts, jitter=0.3):
    random = np.random.default_rng(0)
    blocks = []
    for name, seconds in parts:
        block = jitter * random.random((round(seconds / FRAME_S), 12)) * (name != "_")
        block[:, STRONG_DIMENSIONS[name]] += 1
        blocks.append(block)
    rows = np.concatenate(blocks).astype(np.float32)
    return Features(rows, rows), Span(0.0, sum(seconds for _, seconds in parts))


def listen(samples):
    extractor = FeatureExtractor(RATE)
    extractor.feed(samples)
    return extractor.finish(), Span(0.0, len(samples) / RATE)


def noise(seconds, slope=0.0):
    """Noise whose amplitude falls as frequency ** -slope: 0 is white, 1 is brown."""
    spectrum = np.fft.rfft(np.random.default_rng(1).standard_normal(seconds * RATE))
    samples = np.fft.irfft(spectrum / np.arange(1, len(spectrum) + 1) ** slope)
    return (0.1 * samples / samples.std()).astype(np.float32)


def labels(structure):
    return [section.label for section in structure.sections]


def assert_well_formed(features, sound, settings):
    structure, evidence = find_structure(features, sound, settings), explain(features, sound, settings)
    sections = structure.sections
    assert (sections[0].start, sections[-1].end) == (sound.start, sound.end)
    assert all(before.end == after.start for before, after in pairwise(sections))
    assert all(section.length > 0 for section in sections)
    groups = list(dict.fromkeys(section.group for section in sections))
    assert groups == [group_name(index) for index in range(len(groups))]
    assert sound.start <= structure.climax.start < structure.climax.end <= sound.end
    assert bool(structure.note) != bool(structure.choruses)
    assert evidence.boundaries == tuple(section.start for section in sections[1:])
    assert 1 <= len(evidence.matrix) <= EVIDENCE_FRAMES
    assert np.all(np.abs(evidence.matrix) <= 1)
    assert np.all((evidence.novelty >= 0) & (evidence.novelty <= 1))
    return structure


@pytest.mark.parametrize("settings", SWITCHES)
def test_the_tighter_cluster_is_the_chorus_and_its_longest_segment_the_climax(settings):
    structure = assert_well_formed(*features_of(SONG), settings)

    assert labels(structure) == ["intro", *["verse", "chorus"] * 3, "outro"]
    assert "".join(section.group for section in structure.sections) == "ABCBCBCD"
    assert [chorus.start for chorus in structure.choruses] == pytest.approx([32, 68, 108], abs=0.2)
    assert (structure.climax.start, structure.climax.end) == pytest.approx((68, 92), abs=0.2)


@pytest.mark.parametrize("feature", ["chroma", "mfcc"])
def test_choruses_are_found_in_sound(feature):
    chords = {"i": [147], "v": [262, 330], "w": [262, 330, 392], "c": [932, 1480, 2217], "o": [5588]}
    parts = [sum(tone(hz, 10, level=0.2) for hz in chords[name]) for name in "ivcwcvco"]

    structure = find_structure(*listen(np.concatenate(parts) + noise(80) / 10), Settings(feature))

    assert [chorus.start for chorus in structure.choruses] == pytest.approx([20, 40, 60], abs=1)


def test_filtered_gaussians_do_not_cluster_segments_by_their_neighbours():
    structure = find_structure(*features_of(SONG), Settings(filter_s=2.0, model_filtered=True))

    assert labels(structure) == ["intro", *["verse", "chorus"] * 3, "outro"]


def test_a_return_of_the_intro_is_dropped_and_shares_its_group():
    structure = find_structure(*features_of([*SONG[:3], ("i", 12), *SONG[3:]]))

    assert (structure.sections[3].label, structure.sections[3].group) == ("other", "A")
    assert len(structure.choruses) == 3


def test_the_filter_as_printed_is_late_by_half_its_length():
    causal = explain(*features_of(SONG), Settings(filter_s=4.0, centred_filter=False))

    assert causal.boundaries[0] == pytest.approx(12 + 2, abs=0.3)


def test_times_count_from_the_file_when_the_sound_starts_late():
    features, whole = features_of([("_", 10), *SONG, ("_", 10)])

    structure = assert_well_formed(features, Span(10.03, whole.end - 10.01), Settings())

    assert [chorus.start for chorus in structure.choruses] == pytest.approx([42, 78, 118], abs=0.2)


@pytest.mark.parametrize("settings", SWITCHES)
def test_pauses_are_never_the_chorus(settings):
    song = [*SONG[:2], ("_", 16), *SONG[2:5], ("_", 32), *SONG[5:]]

    structure = assert_well_formed(*features_of(song), settings)

    # The cosine ignores level, so the filter spreads sound into a pause by half its length.
    starts = pytest.approx([48, 84, 156], abs=settings.filter_s / 2 + 0.1)
    assert [chorus.start for chorus in structure.choruses] == starts


@pytest.mark.parametrize(
    ("make", "reason"),
    [
        pytest.param(lambda: tone(440, 0.01), "too short", id="0.01 s"),
        pytest.param(lambda: tone(440, 0.1), "too short", id="0.1 s"),
        pytest.param(lambda: tone(443.7, 60), "too seldom", id="tone"),
        pytest.param(lambda: tone(50.02, 60), "too seldom", id="hum"),
        pytest.param(lambda: silence(30), "too seldom", id="silence"),
        pytest.param(lambda: noise(90), "too seldom", id="white noise"),
        pytest.param(lambda: noise(90, slope=1), "too seldom", id="brown noise"),
        pytest.param(lambda: np.concatenate([noise(15), silence(20), noise(15)]), "too seldom", id="gap"),
    ],
)
def test_sound_without_structure_has_no_chorus_and_says_why(make, reason):
    features, sound = listen(make())

    for settings in SWITCHES:
        assert reason in assert_well_formed(features, sound, settings).note


def test_without_a_chorus_the_climax_is_the_loudest_passage():
    samples = np.concatenate([tone(440, 30, level=0.1), tone(440, 40, level=0.5), tone(440, 10, level=0.1)])

    climax = find_structure(*listen(samples)).climax

    assert (climax.start, climax.end) == pytest.approx((30, 70), abs=0.2)


@pytest.mark.parametrize("seed", range(40))
def test_any_song_gets_a_well_formed_result(seed):
    random = np.random.default_rng(seed)
    parts = [(random.choice(list("ivwco_")), random.uniform(0.1, 20)) for _ in range(random.integers(1, 14))]
    features, whole = features_of(parts, jitter=random.choice([0, 0.3, 3]))
    sound = Span(random.uniform(0, 0.3) * whole.end, random.uniform(0.7, 1) * whole.end)
    settings = Settings(random.choice(["chroma", "mfcc"]), random.choice([0, 0.01, 1, 4, 60]))

    assert_well_formed(features, sound, settings)


def test_the_unfiltered_matrix_of_a_long_song_stays_grainy():
    features, sound = features_of(SONG * 8, jitter=2)

    def grain(filter_s):
        return np.median(1 - np.diagonal(explain(features, sound, Settings(filter_s=filter_s)).matrix, 1))

    assert grain(0) > 20 * grain(2)


def test_a_45_minute_mix_needs_little_memory():
    features, sound = features_of(SONG * 20)
    tracemalloc.start()
    try:
        structure = assert_well_formed(features, sound, Settings())
        _, peak_bytes = tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()

    assert len(structure.sections) == 20 * len(SONG)
    assert peak_bytes < 64 * 2**20  # the whole matrix would take 4.3 GiB
