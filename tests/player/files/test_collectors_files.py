import struct
from fractions import Fraction

import av
import pytest

from analysis import analyse
from player.export.tagging import usable_cover
from player.files.covers import read_cover
from player.files.lyrics import Line, read_lyrics
from player.files.playlist_files import read_playlist
from player.files.tags import read_tags
from testbed.collection import add_song
from testbed.sounds import RATE, save, tone


def with_id3(path, **frames):
    audio = save(path, tone(440, 0.5), kind="mp3-cbr").read_bytes()
    texts = {name.encode(): b"\3" + text.encode() for name, text in frames.items()}
    body = b"".join(name + bytes([0, 0, 0, len(text), 0, 0]) + text for name, text in texts.items())
    path.write_bytes(b"ID3\4\0\0\0\0" + bytes(divmod(len(body), 128)) + body + audio[audio.index(b"\xff") :])
    return path


@pytest.mark.parametrize(
    ("frames", "artists", "credit"),
    [
        ({"TPE1": "First\0Second"}, ("First", "Second"), "First; Second"),
        ({"TPE1": "First/Second"}, ("First", "Second"), "First/Second"),
        ({"TPE1": "아이유; 지코"}, ("아이유", "지코"), "아이유; 지코"),
        ({"TPE1": "AC/DC"}, ("AC/DC",), "AC/DC"),
        ({"TPE1": "AC/DC/Queen"}, ("AC/DC", "Queen"), "AC/DC/Queen"),
        ({"TPE1": "Earth, Wind & Fire"}, ("Earth, Wind & Fire",), "Earth, Wind & Fire"),
        ({"TPE1": "Ann feat. Bo", "TXXX": "ARTISTS\0Ann\0Bo"}, ("Ann", "Bo"), "Ann feat. Bo"),
    ],
)
def test_several_artists_in_one_tag(tmp_path, frames, artists, credit):
    tags = read_tags(with_id3(tmp_path / "a.mp3", **frames))
    assert (tags.artists, tags.credit) == (artists, credit)


@pytest.mark.parametrize("kind", ["flac", "mp3-cbr", "opus"])
def test_other_spellings_of_a_field(tmp_path, kind):
    tags = read_tags(
        add_song(tmp_path / "a", 0, kind, **{"ALBUM ARTIST": "Band", "ARTISTSORT": "S", "genre": "팝"})
    )
    assert (tags.album_artist, tags.sort_names[1], tags.genre) == ("Band", "S", "팝")


@pytest.mark.parametrize("picture", ["cover.jpg", "Folder.JPG", "Artwork/X - Front.png"])
def test_a_cover_above_the_discs(tmp_path, picture):
    song, other = (add_song(tmp_path / folder / "a.flac", 0) for folder in ("Disc 1", "Another Album"))
    (tmp_path / picture).parent.mkdir(exist_ok=True)
    (tmp_path / picture).write_bytes(b"front")
    (tmp_path / "back cover.jpg").write_bytes(b"back")
    assert (read_cover(song), read_cover(other)) == (b"front", None)


def test_a_huge_cover_is_shrunk_for_a_clip_and_for_the_window(qapp):
    from player.ui.cover import load_cover

    encoder = av.CodecContext.create("png", "w")
    encoder.width, encoder.height, encoder.pix_fmt, encoder.time_base = 9000, 9000, "gray", Fraction(1)
    (frame := av.VideoFrame(9000, 9000, "gray")).planes[0].update(bytes(frame.planes[0].buffer_size))
    picture = b"".join(map(bytes, [*encoder.encode(frame), *encoder.encode(None)]))
    assert (usable_cover(picture).width, load_cover(picture, 48).width()) == (1200, 48)


def test_playlist_entries_from_a_windows_drives_root(tmp_path):
    song = add_song(tmp_path / "Music/Band/a.flac", 0)
    (playlist := tmp_path / "Music/Playlists/mine.m3u").parent.mkdir()
    playlist.write_text("\\Music\\Band\\a.flac\nD:\\Music\\band\\A.flac\nD:\\Music\\Other\\a.flac\n")
    assert [entry.path for entry in read_playlist(playlist)] == [song, song, None]


@pytest.mark.parametrize(("tail", "stated_s"), [(b"", 1), (b"", 0), (b"id3 \x00\x20\0\0" + bytes(0x2000), 3)])
def test_a_wav_is_read_past_a_short_header_but_not_into_its_tags(tmp_path, tail, stated_s):
    data = bytearray((path := save(tmp_path / "a.wav", tone(440, 3))).read_bytes())
    at = data.index(b"data") + 4
    data[4:8], data[at : at + 4] = (struct.pack("<I", 2 * RATE * stated_s + more) for more in (at - 4, 0))
    path.write_bytes(data + tail)
    assert (analyse(path).duration, read_tags(path).duration) == pytest.approx((3, 3), abs=0.01)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16", "cp949"])
def test_timed_lyrics_beside_a_song_win_over_its_tag(tmp_path, encoding):
    song = add_song(tmp_path / "a.flac", 0, lyrics="One\n\nTwo")
    assert read_lyrics(song) == [Line(None, "One"), Line(None, ""), Line(None, "Two")]
    text = (
        "[ar:가수]\r\n[offset:+500]\r\n[00:10.50][01:00]<00:10.5>사랑해 <00:11.0>그대를\r\n[0:20:25]하늘 아래"
    )
    (tmp_path / "A.LRC").write_bytes(text.encode(encoding))
    assert read_lyrics(song) == [
        Line(10, "사랑해 그대를"),
        Line(19.75, "하늘 아래"),
        Line(59.5, "사랑해 그대를"),
    ]
