"""The files of released_library.sql, which the release at 7e0dfb6 wrote with them in /music."""

from testbed.collection import add_song


def write_files(music):
    add_song(
        music / "The Band/CD2/1.flac",
        1,
        title="Three",
        artist="The Band",
        album="Box",
        track="1",
        genre="Rock",
    )
    add_song(
        music / "The Band/CD1/2.flac", 2, title="Two", artist="The Band", album="Box", track="2", genre="Rock"
    )
    add_song(music / "duet.flac", 3, title="첫눈", artist="Cello; 가수")
    add_song(music / "gone.flac", 4, title="Gone")
    add_song(music / ".Trash-1000/old.flac", 5, title="Old")
