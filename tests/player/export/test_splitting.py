import io

import av
import numpy as np
import pytest
import soundfile
from scipy.signal import correlate

from analysis.audio.container import open_container
from analysis.audio.decoder import open_audio
from analysis.errors import Cancelled, FileError
from player.export.broadcast import Airing
from player.export.splitting import split_recording
from player.files.covers import read_cover
from player.files.tags import Tags, read_tags
from testbed.sounds import FORMATS, RATE, save

TAGS = Tags("봄날", "가수", "Album")
AIRINGS = [Airing(0, 3.3, TAGS), Airing(3.3, 8.71), Airing(14.2, 20, Tags("Last"))]


def record(folder, kind="mp3-cbr", *, rate=RATE, seed=0, stem="show"):
    """Noise whose level moves, so that a variable bit rate varies and every moment can be found again."""
    random = np.random.default_rng(seed)
    noise = np.convolve(random.normal(size=20 * rate), np.ones(8) / 8, "same")
    samples = noise * np.repeat(random.uniform(0.01, 0.3, 20), rate)
    return save(folder / f"{stem}{FORMATS[kind][0]}", samples, rate, kind=kind, bit_rate=48_000)


def decoded(path):
    with open_audio(path, keep_time=True) as decoder:
        return np.concatenate(list(decoder.blocks())), decoder.rate


def packets(path):
    with open_container(path) as container:
        return b"".join(bytes(packet) for packet in container.demux(audio=0))


def assert_true_to(recording, airing, output):
    (whole, rate), (song, song_rate) = decoded(recording), decoded(output)
    assert song_rate == rate
    length = min(airing.end, len(whole) / rate) - airing.start
    assert len(song) / rate == pytest.approx(length, abs=0.1)
    assert read_tags(output).duration == pytest.approx(length, abs=0.1)
    with open_container(output) as container:
        assert container.duration / av.time_base == pytest.approx(length, abs=0.1)
    found = np.argmax(correlate(whole, song[rate // 2 : -rate // 4], "valid")) - rate // 2
    assert found / rate == pytest.approx(airing.start, abs=0.1)


@pytest.mark.parametrize("kind", FORMATS)
def test_songs_have_their_true_start_length_and_tags(tmp_path, kind):
    recording = record(tmp_path, kind)
    outputs = list(split_recording(recording, AIRINGS, tmp_path / "out"))
    assert [path.stem for path in outputs] == ["01 가수 - 봄날", "02 Unknown 0h00m03s", "03 Last"]
    assert (read_tags(outputs[0]).title, read_tags(outputs[0]).artist) == ("봄날", "가수")
    for airing, output in zip(AIRINGS, outputs, strict=True):
        assert_true_to(recording, airing, output)
    if kind not in ("flac", "aiff", "wma"):
        assert all(packets(output) in packets(recording) for output in outputs[1:])


@pytest.mark.parametrize("kind", ["flac", "wav", "aiff"])
def test_a_lossless_recording_keeps_every_sample(tmp_path, kind):
    recording = record(tmp_path, kind)
    [output] = split_recording(recording, [Airing(3, 9)], tmp_path / "out")
    assert np.array_equal(decoded(output)[0], decoded(recording)[0][3 * RATE : 9 * RATE])


@pytest.mark.parametrize("kind", ["mp3-cbr", "mp3-vbr-headerless", "ogg", "opus", "m4a", "flac"])
def test_songs_in_and_after_damage_keep_time(tmp_path, kind):
    recording = record(tmp_path, kind)
    data = bytearray(recording.read_bytes())
    first, count = len(data) * 3 // 10, len(data) // 20
    data[first : first + count] = np.random.default_rng(1).bytes(count)
    recording.write_bytes(data)
    airings = [Airing(1, 11), Airing(12, 17)]
    for airing, output in zip(airings, split_recording(recording, airings, tmp_path / "out"), strict=True):
        assert_true_to(recording, airing, output)


@pytest.mark.parametrize("kind", ["mp3-cbr", "ogg", "opus", "m4a", "flac", "wav"])
def test_the_cover_comes_from_the_library_song(tmp_path, kind):
    encoder = av.CodecContext.create("png", "w")
    encoder.width, encoder.height, encoder.pix_fmt = 8, 8, "rgb24"
    picture = bytes(encoder.encode(av.VideoFrame.from_ndarray(np.zeros((8, 8, 3), np.uint8)))[0])
    (tmp_path / "cover.png").write_bytes(picture)
    recording = record(tmp_path, kind)
    [output] = split_recording(recording, [Airing(1, 4, TAGS, recording)], tmp_path / "out")
    assert read_cover(output) == picture


def test_random_spans_in_any_order(tmp_path):
    recording, random = record(tmp_path), np.random.default_rng(2)
    airings = [Airing(start, start + random.uniform(1.5, 6)) for start in random.uniform(0, 17, 6)]
    for airing, output in zip(airings, split_recording(recording, airings, tmp_path / "out"), strict=True):
        assert_true_to(recording, airing, output)


def test_running_again_makes_no_twins_even_after_corrections(tmp_path):
    recording, out = record(tmp_path), tmp_path / "out"
    first = list(split_recording(recording, AIRINGS, out))
    assert list(split_recording(recording, AIRINGS, out)) == first == sorted(out.iterdir())
    corrected = [Airing(0, 3, Tags("Named")), Airing(4.1, 8.71), AIRINGS[2]]
    assert list(split_recording(recording, corrected, out)) == sorted(out.iterdir())


def test_no_other_file_is_replaced(tmp_path):
    recording = record(tmp_path, stem="01 가수 - 봄날")
    (tmp_path / "03 Last.mp3").write_text("mine")
    (tmp_path / "other").mkdir()
    for seed in (1, 2):  # another day's programme, at the same path
        list(split_recording(record(tmp_path / "other", seed=seed), AIRINGS, tmp_path))
    before = {path: path.read_bytes() for path in tmp_path.glob("*.mp3")}
    outputs = set(split_recording(recording, AIRINGS, tmp_path))
    assert (len(before), len(outputs - set(before))) == (8, 3)
    assert all(path.read_bytes() == content for path, content in before.items())


def test_a_failure_costs_one_song_and_a_title_stays_a_name(tmp_path):
    airings = [Airing(5, 5), Airing(1, 3, Tags("../../a/b")), Airing(50, 60)]
    empty, song, late = split_recording(record(tmp_path), airings, tmp_path / "out")
    assert (type(empty), type(late)) == (FileError, FileError)
    assert list((tmp_path / "out").iterdir()) == [song]


def test_a_missing_recording_or_unusable_folder_fails_every_song(tmp_path):
    recording = record(tmp_path)
    for source, folder in ((tmp_path / "gone.mp3", tmp_path), (recording, recording)):
        assert [type(each) for each in split_recording(source, AIRINGS, folder)] == [FileError] * 3


def test_cancelling_leaves_no_partial_file(tmp_path):
    def progress(fraction):
        if fraction > 0.4:
            raise Cancelled

    with pytest.raises(Cancelled):
        list(split_recording(record(tmp_path), [Airing(1, 19)], tmp_path / "out", progress))
    assert not list((tmp_path / "out").iterdir())


def test_a_later_link_of_a_chained_ogg_is_not_copied_with_the_first_ones_code_books(tmp_path):
    noise = np.convolve(np.random.default_rng(0).normal(0, 0.3, 8 * RATE), np.ones(8) / 8, "same")
    links = [io.BytesIO(), io.BytesIO()]
    for link, half, level in zip(links, np.split(noise, 2), (0.9, 0.1), strict=True):
        soundfile.write(link, half, RATE, format="OGG", compression_level=level)
    (recording := tmp_path / "show.ogg").write_bytes(b"".join(link.getvalue() for link in links))
    (output,) = split_recording(recording, [airing := Airing(5, 7)], tmp_path / "out")
    assert_true_to(recording, airing, output)
