import av
import numpy as np
import pytest
import soundfile
from scipy.signal import correlate

from analysis.audio.excerpt import read_excerpt, resampled
from analysis.errors import FileError
from analysis.loudness import loudness_of
from analysis.song import SongAnalysis
from analysis.span import Span
from analysis.structure.types import Structure
from player.export.clips import ClipOptions, choose_span, write_clip
from player.export.formats import FORMATS
from player.export.tagging import signature_of
from player.files.covers import read_cover
from player.files.tags import read_tags
from testbed.sounds import save, tone

ALL = Span(0, 99)
TAGS = {"title": "../사랑 =1+1", "artist": "Zoë", "album": "Album", "track": "3"}


def picture(codec, pixels):
    encoder = av.CodecContext.create(codec, "w")
    encoder.width, encoder.height, encoder.pix_fmt = 16, 16, pixels
    frame = av.VideoFrame.from_ndarray(np.full((16, 16, 3), 99, np.uint8))
    return bytes([*encoder.encode(frame), *encoder.encode(None)][0])


def noise(seconds, rate, channels=2):
    return np.random.default_rng(0).normal(0, 0.1, (channels, seconds * rate))


@pytest.fixture
def song(tmp_path):
    return save(tmp_path / "song.flac", noise(5, 44100), 44100, kind="flac", tags=TAGS)


@pytest.mark.parametrize("name", FORMATS)
@pytest.mark.parametrize("cover", [("png", "rgb24"), ("mjpeg", "yuvj420p")])
def test_a_clip_has_its_span_its_stereo_its_tags_and_its_cover(song, tmp_path, name, cover):
    (tmp_path / "cover.jpg").write_bytes(picture(*cover))
    output = tmp_path / "out" / f"clip{FORMATS[name].suffix}"

    write_clip(song, Span(1.5, 3.5), output, ClipOptions(format=name))

    clip = read_excerpt(output, ALL)
    assert clip.samples.shape[1] / clip.rate == pytest.approx(2, abs=0.024 if "m4" in name else 0.001)
    for heard, source in zip(resampled(clip.samples, clip.rate, 44100), noise(5, 44100), strict=True):
        assert correlate(source, heard, "valid").argmax() / 44100 == pytest.approx(1.5, abs=0.001)
    assert max(np.abs(clip.samples[:, :200]).max(), np.abs(clip.samples[:, -200:]).max()) < 0.01
    tags = read_tags(output)
    assert (tags.title, tags.artist, tags.album, tags.track) == (TAGS["title"], "Zoë", "Album", 3)
    assert read_cover(output) == picture(*cover)
    assert signature_of(output)


@pytest.mark.parametrize("name", FORMATS)
@pytest.mark.parametrize(("rate", "channels"), [(8000, 1), (8000, 2), (22050, 1), (37000, 2), (192000, 2)])
def test_any_rate_goes_into_any_format(tmp_path, name, rate, channels):
    source = save(tmp_path / "a.wav", noise(2, rate, channels), rate)
    (tmp_path / "cover.jpg").write_bytes(b"\xff\xd8\xff damaged")
    write_clip(source, Span(0.5, 1.5), tmp_path / "clip", ClipOptions(format=name))
    clip = read_excerpt(tmp_path / "clip", ALL)
    assert len(clip.samples) == channels
    assert clip.samples.shape[1] / clip.rate == pytest.approx(1, abs=0.05)


@pytest.mark.parametrize("name", ["flac", "wav"])
@pytest.mark.parametrize("depth", ["PCM_16", "PCM_24"])
def test_lossless_stays_lossless(tmp_path, name, depth):
    source, output = tmp_path / "a.flac", tmp_path / f"clip.{name}"
    soundfile.write(source, noise(2, 96000).T, 96000, depth)
    write_clip(source, Span(0.5, 1.5), output, ClipOptions(format=name, fade_s=0))
    assert soundfile.info(output).subtype == depth
    np.testing.assert_array_equal(soundfile.read(output)[0], soundfile.read(source)[0][48000:144000])


@pytest.mark.parametrize("target", [-30, -14, -7])
def test_loudness_is_reached_without_clipping(song, tmp_path, target):
    write_clip(song, Span(0, 5), tmp_path / "c.wav", ClipOptions(format="wav", loudness_lufs=target))
    lufs, peak = loudness_of(tmp_path / "c.wav", ALL)
    assert lufs == pytest.approx(target, abs=0.3)
    assert peak < 0.9


def test_only_our_own_clips_are_replaced(song, tmp_path):
    other, clip = save(tmp_path / "other.wav", tone(440, 1)), tmp_path / "clip.mp3"
    write_clip(song, Span(0, 1), clip, ClipOptions())
    write_clip(song, Span(0, 2), clip, ClipOptions())
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    for source, output in [(song, song), (song, other), (clip, clip), (song, other / "x.mp3")]:
        with pytest.raises(FileError):
            write_clip(source, Span(0, 1), output, ClipOptions())
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


def test_a_span_is_as_long_as_asked_and_moves_only_onto_a_bar():
    random = np.random.default_rng(0)
    for duration, seconds, share in random.uniform((5, 1, 0), (200, 60, 1), (300, 3)):
        climax, bars = Span(share * duration, duration), tuple(np.arange(0, duration, 1.9))
        span = choose_span(SongAnalysis("auto", duration, None, Structure((), climax, bars), b""), seconds)
        assert span.length == pytest.approx(min(seconds, duration))
        assert 0 <= span.start < span.end <= duration + 1e-9
        assert span.start == climax.start or (span.start in bars and span.end > duration - 1.9)
