"""What every writer of a small file does with the name that it is given."""

import pytest

from analysis.errors import FileError
from player.export.cue import write_cue
from player.export.track_list import write_track_list
from player.files.label_files import write_labels
from player.files.playlist_files import write_m3u8
from player.files.tags import Tags
from testbed.collection import add_song

WRITERS = {
    "cue": lambda path: write_cue(path, path.with_name("a.flac"), []),
    "csv": lambda path: write_track_list(path, []),
    "txt": lambda path: write_labels(path, [(0, 1, "verse")]),
    "m3u8": lambda path: write_m3u8(path, [(path.with_name("a.flac"), Tags("A"))]),
}


@pytest.mark.parametrize("suffix", WRITERS)
def test_an_earlier_export_is_replaced_but_never_a_song(tmp_path, suffix):
    write, song = WRITERS[suffix], add_song(tmp_path / "a.flac", 0)
    content = song.read_bytes()
    for _ in range(2):
        write(tmp_path / f"a.{suffix}")
    with pytest.raises(FileError, match="audio file"):
        write(song)
    with pytest.raises(FileError, match="where its folder should be"):
        write(song / f"a.{suffix}")
    assert song.read_bytes() == content
