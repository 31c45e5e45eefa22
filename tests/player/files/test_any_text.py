"""The readers that we wrote give a result or a FileError, whatever a file holds."""

import json
import random
from pathlib import Path

import pytest

from analysis.errors import FileError
from analysis.limits import LONGEST_TAG
from player.files.label_files import read_labels
from player.files.notes_file import read_notes
from player.files.playlist_files import read_playlist
from player.files.tags import read_tags
from player.library.settings import Settings
from testbed.collection import add_song

SAMPLES = {
    "m3u": "#EXTM3U\n#EXTINF:12,노래\nsub\\a.mp3\nfile:///C:/b%20c.mp3\n",
    "pls": "[playlist]\nFile1=a.mp3\nTitle1=é\nLength1=12\nNumberOfEntries=1\n",
    "xspf": '<?xml version="1.0" encoding="UTF-8"?><playlist xmlns="http://xspf.org/ns/0/"><trackList>'
    "<track><location>a%20b.mp3</location><title>x &amp; y</title></track></trackList></playlist>",
    "wpl": '<?wpl version="1.0"?><smil><body><seq><media src="..\\a.mp3"/></seq></body></smil>',
    "asx": '<ASX version="3.0"><Entry><Title>x</Title><Ref href="a.mp3"/></Entry></ASX>',
    "txt": "0.0\t0.5\tverse\n\\\t1\t2\n0,5\t1.0\t후렴\n",
    "notes": "0.0\t0.5\t60\n0.5\t1.0\t62.5\n",
}
SPLINTERS = [
    b"\0",
    b"\xff\xfe",
    b"\n",
    b"\t",
    b"<",
    b"&#0;",
    b"&#xd800;",
    b"%00",
    b"//[",
    b"nan",
    b"-",
    b"9" * 5000,
]


def mangled(content, chance):
    for _ in range(chance.randint(1, 4)):
        at = chance.randrange(len(content) + 1)
        splinter = chance.choice([*SPLINTERS, chance.randbytes(3), b""])
        content = content[:at] + splinter + content[at + chance.choice([0, 0, 1, 9]) :]
    return content


@pytest.mark.parametrize("suffix", SAMPLES)
def test_a_mangled_file_is_read_or_refused(suffix, tmp_path):
    path, chance, read_count = tmp_path / f"file.{suffix}", random.Random(suffix), 0
    for _ in range(150):
        path.write_bytes(mangled(SAMPLES[suffix].encode(), chance))
        try:
            if suffix == "notes":
                assert all(0 <= note.start < note.end for note in read_notes(path))
            elif suffix == "txt":
                assert all(0 <= start <= end for start, end, _ in read_labels(path))
            else:
                assert all(each.path is None or Path(each.path).exists() for each in read_playlist(path))
            read_count += 1
        except FileError as error:
            assert error.path == path
    assert read_count


def test_mangled_settings_keep_their_types(home):
    chance, defaults = random.Random(0), vars(Settings())
    for _ in range(150):
        (home.config / "settings.json").write_bytes(mangled(json.dumps(defaults).encode(), chance))
        assert all(type(value) is type(defaults[name]) for name, value in vars(Settings.load(home)).items())


def test_an_endless_tag_is_cut(tmp_path):
    song = add_song(tmp_path / "song.flac", 0, title="la " * LONGEST_TAG)
    assert read_tags(song).title == ("la " * LONGEST_TAG)[:LONGEST_TAG]
