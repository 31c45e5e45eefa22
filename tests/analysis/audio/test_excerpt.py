import numpy as np
import pytest
from scipy.signal import correlate

from analysis.audio.decoder import open_audio
from analysis.audio.excerpt import read_excerpt, resampled
from analysis.errors import FileError
from analysis.span import Span
from testbed.sounds import FORMATS, RATE, save, tone


def bursts(seconds, rate=RATE, seed=0):
    """Noise that comes and goes, so that a variable bit rate does vary."""
    time = np.arange(seconds * rate) / rate
    return 0.1 * np.random.default_rng(seed).normal(size=len(time)) * (0.2 + (time % 7 < 3))


def error_s(path, start):
    with open_audio(path) as decoder:
        whole = np.concatenate(list(decoder.blocks()))
    excerpt = read_excerpt(path, Span(start, start + 2))
    assert excerpt.samples.shape[1] == 2 * excerpt.rate
    heard = resampled(excerpt.samples, excerpt.rate, decoder.rate).mean(axis=0)
    return abs(correlate(whole, heard, "valid").argmax() / decoder.rate - start)


@pytest.mark.parametrize("kind", FORMATS)
def test_times_agree_with_the_decoder(tmp_path, kind):
    path = save(tmp_path / "song", bursts(20), kind=kind)
    for start in (0.0, *np.random.default_rng(1).uniform(0, 17, 3)):
        assert error_s(path, start) < 0.015


@pytest.mark.parametrize("kind", ["mp3-vbr-headerless", "mp3-cbr", "ogg", "opus", "flac"])
def test_times_agree_after_damage(tmp_path, kind):
    path = save(tmp_path / "song", bursts(20), kind=kind)
    data = bytearray(path.read_bytes())
    data[len(data) // 3 : len(data) // 3 + 6000] = bytes(6000)
    path.write_bytes(data)
    assert error_s(path, 14.2) < 0.05


@pytest.mark.parametrize(("kind", "second_rate"), [("mp3-cbr", RATE), ("mp3-cbr", 44100), ("ogg", RATE)])
def test_times_agree_in_files_joined_end_to_end(tmp_path, kind, second_rate):
    first = save(tmp_path / "a", bursts(8), kind=kind)
    second = save(tmp_path / "b", bursts(12, second_rate, seed=1), second_rate, kind=kind)
    first.write_bytes(first.read_bytes() + second.read_bytes())
    assert error_s(first, 15.0) < 0.05
    assert error_s(first, 1.5) < 0.05


def test_channels_stay_apart(tmp_path):
    sound = np.stack([tone(440, 3), tone(660, 3)])
    excerpt = read_excerpt(save(tmp_path / "a.wav", sound), Span(1, 2))
    np.testing.assert_allclose(excerpt.samples, sound[:, RATE : 2 * RATE], atol=1e-4)


@pytest.mark.parametrize("channels", [6, 8])
def test_surround_sound_is_mixed_down_without_clipping(tmp_path, channels):
    path = save(tmp_path / "a.wav", np.tile(tone(440, 2, level=0.9), (channels, 1)))
    samples = read_excerpt(path, Span(0, 1)).samples
    assert len(samples) == 2
    assert 0.5 < samples.max() <= 1


def test_a_span_ends_with_the_song(tmp_path):
    path = save(tmp_path / "a.wav", tone(440, 3))
    assert read_excerpt(path, Span(2, 9)).samples.shape == (1, RATE)
    with pytest.raises(FileError, match="no audio from"):
        read_excerpt(path, Span(4, 9))
