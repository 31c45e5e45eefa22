"""Chroma and MFCC from a stream of blocks."""

import tracemalloc

import numpy as np
import pytest

from analysis.structure.paper.cepstrum import cepstrum, mel_filters
from analysis.structure.paper.features import FeatureExtractor
from testbed.sounds import RATE, silence, tone

pytestmark = pytest.mark.filterwarnings("error")

NOISE = np.random.default_rng(0).uniform(-0.5, 0.5, 2 * RATE).astype(np.float32)


def extract(*blocks, rate=RATE):
    extractor = FeatureExtractor(rate)
    for block in blocks:
        extractor.feed(block)
    return extractor.finish()


@pytest.mark.parametrize("rate", [8000, 16000, 44100, 96000])
def test_a_note_lands_in_its_frames_at_any_rate(rate):
    features = extract(silence(0.8, rate), tone(440, 0.8, rate), silence(0.4, rate), rate=rate)

    assert features.chroma.shape == features.mfcc.shape == (25, 12)
    assert features.chroma.dtype == features.mfcc.dtype == np.float32
    assert np.flatnonzero(features.chroma[:, 9] > 0.01).tolist() == list(range(10, 20))


def test_every_note_of_the_six_octaves_has_its_pitch_class():
    notes = range(48, 119)  # B8 itself is in the resampler's roll-off

    found = [extract(tone(440 * 2 ** ((note - 69) / 12), 0.24)).chroma[1].argmax() for note in notes]

    assert found == [note % 12 for note in notes]


def test_bass_below_the_range_is_left_out():
    assert extract(tone(65, 0.24)).chroma[1].sum() < 1e-3 * extract(tone(262, 0.24)).chroma[1].sum()


@pytest.mark.parametrize("seed", range(5))
def test_block_sizes_do_not_matter(seed):
    cuts = np.sort(np.random.default_rng(seed).integers(0, len(NOISE), 30))

    whole, pieces = extract(NOISE), extract(*np.split(NOISE, cuts))

    np.testing.assert_allclose(pieces.chroma, whole.chroma, rtol=1e-3)
    np.testing.assert_allclose(pieces.mfcc, whole.mfcc, atol=1e-2)


def test_mfcc_ignores_the_level():
    np.testing.assert_allclose(extract(NOISE / 10).mfcc, extract(NOISE).mfcc, atol=1e-2)


def test_silence_is_exactly_zero_and_nothing_has_no_rows():
    assert not extract(silence(1)).mfcc.any()
    assert extract().chroma.shape == (0, 12)


def test_mel_bands_share_out_the_spectrum_and_the_cosines_are_orthonormal():
    centres = mel_filters().argmax(axis=1)

    np.testing.assert_allclose(mel_filters().sum(axis=0)[centres[0] + 1 : centres[-1]], 1, atol=1e-5)
    np.testing.assert_allclose(cepstrum(np.eye(40)).T @ cepstrum(np.eye(40)), np.eye(13), atol=1e-5)


def test_samples_are_not_kept():
    extractor = FeatureExtractor(RATE)
    extractor.feed(NOISE)
    tracemalloc.start()
    try:
        for _ in range(30):
            extractor.feed(NOISE.copy())
        kept_bytes, _ = tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()

    assert kept_bytes < 3 * NOISE.nbytes
