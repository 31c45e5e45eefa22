"""The library, as the window and the commands see it."""

from player.library.folders import Folders
from player.library.groups import Groups
from player.library.home import Home
from player.library.kept_web_songs import KeptWebSongs, WebSongAt
from player.library.listening import Listening
from player.library.saved_playlists import Playlist, Playlists
from player.library.scanned_files import ScannedFiles
from player.library.shortlist import Shortlist
from player.library.storage import Storage
from player.library.stored_corrections import StoredCorrections
from player.library.stored_marks import StoredMarks
from player.library.tracks import Query, Track, Tracks

__all__ = ["Library", "Playlist", "Query", "Track"]


class Library:
    """Any thread may call any method, and each may raise StorageError."""

    def __init__(self, home: Home, web_song_at: WebSongAt = lambda path: None) -> None:
        self.home, self.storage = home, Storage(home)
        self.groups = Groups(self.storage)
        self.web_songs = KeptWebSongs(self.storage, home.downloads, web_song_at)
        self.tracks = Tracks(self.storage, self.web_songs)
        self.folders = Folders(self.storage)
        self.marks = StoredMarks(self.storage)
        self.corrections = StoredCorrections(self.storage)
        self.listening = Listening(self.storage, self.web_songs)
        self.playlists = Playlists(self.storage, self.tracks, self.web_songs)
        self.shortlist = Shortlist(self.playlists)
        self.scanned_files = ScannedFiles(self.storage)

    def take_notices(self) -> list[str]:
        """What the user should be told since the last call, such as that a damaged library was replaced."""
        return self.storage.take_notices()

    def close(self) -> None:
        self.storage.close()
