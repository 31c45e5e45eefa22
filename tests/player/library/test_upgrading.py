import os
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from analysis.song import SongAnalysis
from analysis.span import Span
from analysis.structure.types import Section, Structure
from player.files.stamps import stamp_of
from player.library.library import Library
from testbed.collection import scan, tracks
from tests.player.library.released_collection import write_files


@pytest.fixture
def music(tmp_path, home):
    """With the released library in the home folder, as if it had been made from these very files."""
    write_files(tmp_path)
    (tmp_path / "gone.flac").unlink()
    dump = Path(__file__).with_name("released_library.sql").read_text(encoding="utf-8")
    with closing(sqlite3.connect(home.data / "library.sqlite")) as old:
        old.create_function(
            "here", 1, lambda path: os.fsencode(tmp_path / path.decode().removeprefix("/music").lstrip("/"))
        )
        old.create_function("stamp_of", 1, lambda path: stamp_of(Path(os.fsdecode(path))))
        old.executescript(dump)
        for table in ("tracks", "folders", "songs", "entries"):
            old.execute(f"UPDATE {table} SET path = here(path)")
        old.execute("UPDATE code_pages SET folder = here(folder)")
        old.execute("UPDATE tracks SET folder = here(folder), stamp = iif(missing, stamp, stamp_of(path))")
        old.commit()
    return tmp_path


def users_data(library):
    (playlist,) = library.playlists.all()
    (duet,) = tracks(library, "첫눈")
    return (
        [(each.tags.title, each.missing) for each in library.playlists.entries(playlist.id)],
        [each.tags.title for each in tracks(library, favourites=True)],
        (duet.plays, library.marks.get(duet.sound).choruses, list(library.folders.code_pages().values())),
    )


def test_a_released_library_opens_whole_and_a_scan_of_tags_fills_the_new_fields(home, store, music):
    kept = ([("Gone", True), ("첫눈", False)], ["Two"], (1, (Span(0.2, 0.9),), ["cp949"]))
    with closing(Library(home)) as library:
        assert users_data(library) == kept
        assert [each.tags.title for each in tracks(library, search="artist:band album:box")] == [
            "Three",
            "Two",
        ]
        sounds = {each.tags.title: each.sound for each in tracks(library)}
        structure = Structure((Section(0, 1, "verse", "A"),), Span(0, 1), tempo=124.0)
        store.save(sounds["첫눈"], SongAnalysis("auto", 1.0, Span(0, 1), structure, b""))
        assert scan(library) == []
        assert users_data(library) == kept
        assert [
            (each.tags.title, each.tags.genre, each.tags.artists, each.tempo, each.chorus_s)
            for each in tracks(library)
        ] == [
            ("Two", "Rock", ("The Band",), None, None),
            ("Three", "Rock", ("The Band",), None, None),
            ("첫눈", "", ("Cello", "가수"), 124.0, 0.2),
            ("Gone", "", (), None, None),
        ]
        assert all(each.added and each.sound == sounds[each.tags.title] for each in tracks(library))
