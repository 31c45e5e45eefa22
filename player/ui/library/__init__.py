"""The views of the library: songs, albums, artists and folders."""
