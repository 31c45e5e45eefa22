"""The parsers and decoders behind tags, playlists and label files."""
