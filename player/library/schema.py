"""The tables of library.sqlite. A released migration is never edited: add another after it.

Paths are stored as the file system's bytes, because a name need not be valid UTF-8.
"""

from player.library.database import Migration

# What cannot be made again from the audio files, in an order that satisfies the foreign keys.
USER_TABLES = ("folders", "code_pages", "marks", "songs", "playlists", "entries", "web_songs", "corrections")

MIGRATIONS: list[Migration] = [
    [
        # One row, added once a new file has been filled from the backup.
        "CREATE TABLE ready (since TEXT NOT NULL)",
        "CREATE TABLE folders (path BLOB PRIMARY KEY) WITHOUT ROWID",
        "CREATE TABLE code_pages (folder BLOB PRIMARY KEY, code_page TEXT NOT NULL) WITHOUT ROWID",
        "CREATE TABLE marks (sound TEXT PRIMARY KEY, structure TEXT NOT NULL)",
        # The last three columns describe the file that last held the sound, to help find it again.
        """CREATE TABLE songs (
            sound TEXT PRIMARY KEY, plays INTEGER NOT NULL DEFAULT 0, favourite INTEGER NOT NULL DEFAULT 0,
            path BLOB NOT NULL, duration REAL NOT NULL, size INTEGER NOT NULL) WITHOUT ROWID""",
        "CREATE TABLE playlists (id INTEGER PRIMARY KEY AUTOINCREMENT, name TEXT NOT NULL)",
        """CREATE TABLE entries (
            playlist INTEGER NOT NULL REFERENCES playlists ON DELETE CASCADE, position INTEGER NOT NULL,
            path BLOB NOT NULL, sound TEXT, PRIMARY KEY (playlist, position)) WITHOUT ROWID""",
        "CREATE INDEX entries_by_path ON entries (path)",
        # `settled` is 0 from when a file is read until it has been compared with those that went missing.
        """CREATE TABLE tracks (
            id INTEGER PRIMARY KEY AUTOINCREMENT, missing INTEGER NOT NULL DEFAULT 0, failure TEXT,
            settled INTEGER NOT NULL DEFAULT 0, sound TEXT,
            search TEXT NOT NULL, title_key TEXT NOT NULL, artist_key TEXT NOT NULL, album_key BLOB NOT NULL,
            path BLOB NOT NULL UNIQUE, folder BLOB NOT NULL,
            stamp TEXT NOT NULL, inode TEXT NOT NULL, size INTEGER NOT NULL, excerpt BLOB NOT NULL,
            title TEXT, artist TEXT, album TEXT, duration REAL, album_artist TEXT,
            track INTEGER, disc INTEGER, year, track_gain_db REAL, album_gain_db REAL, peak REAL)""",
        # It holds all that a search in the usual order reads, so that search never visits the table.
        """CREATE INDEX tracks_by_artist ON tracks (artist_key, album_key, disc, track, id, search, failure)
            WHERE failure IS NULL""",
        "CREATE INDEX tracks_by_sound ON tracks (sound) WHERE sound IS NOT NULL",
        "CREATE INDEX tracks_unsettled ON tracks (id) WHERE NOT settled",
    ],
    [  # Tracks with no artist or album sort last: see NO_ARTIST and NO_ALBUM in tracks.py.
        "UPDATE tracks SET artist_key = char(0x10ffff) WHERE artist_key = ''",
        "UPDATE tracks SET album_key = x'ff' WHERE album_key = x''",
    ],
    ["ALTER TABLE tracks ADD COLUMN set_aside INTEGER NOT NULL DEFAULT 0"],  # why it is not analysed
    # Those that a playlist, a favourite or a play count holds. The record is a WebSong's, in JSON.
    ["CREATE TABLE web_songs (key TEXT PRIMARY KEY, record TEXT NOT NULL) WITHOUT ROWID"],
    [  # tag_rows.py says what each holds
        *(
            f"ALTER TABLE tracks ADD COLUMN {name} TEXT NOT NULL DEFAULT ''"
            for name in (
                "artists",
                "artist_keys",
                "album_name",
                "genre",
                "genre_key",
                "side",
                "format",
                "sheets",
            )
        ),
        *(
            f"ALTER TABLE tracks ADD COLUMN {name} INTEGER NOT NULL DEFAULT 0"
            for name in ("compilation", "place", "added")
        ),
        # chorus_s is NULL until the analysis has been looked at, and -1 with no chorus.
        *(f"ALTER TABLE tracks ADD COLUMN {name} REAL" for name in ("tempo", "chorus_s")),
        "ALTER TABLE tracks ADD COLUMN whole BLOB",  # the file that a cue sheet's track is a part of
        # These stand in until the next scan, which reads each track with no inode again. It keeps its sound.
        """UPDATE tracks SET inode = '', artists = artist,
            artist_keys = char(10) || iif(artist = '', '', artist_key) || char(10),
            album_name = iif(album = '', '', CAST(substr(album_key, 1, instr(album_key, x'00') - 1) AS TEXT)),
            place = max(disc, 1) * 1000000 + track,
            added = CAST(substr(stamp, instr(stamp, ' ') + 1) AS INTEGER) / 1000000000""",
        "DROP INDEX tracks_by_artist",
        """CREATE INDEX tracks_by_artist ON tracks (artist_key, album_key, place, id, search, failure)
            WHERE failure IS NULL""",
        "CREATE INDEX tracks_by_whole ON tracks (whole) WHERE whole IS NOT NULL",
        "ALTER TABLE playlists ADD COLUMN search TEXT",  # a saved search has this in place of entries
    ],
    # To a sung take. The record is a Corrections, in JSON.
    ["CREATE TABLE corrections (sound TEXT PRIMARY KEY, record TEXT NOT NULL)"],
]
