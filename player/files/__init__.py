"""Users' files: finding them, their tags, playlists and labels, and writing safely. No SQL."""
