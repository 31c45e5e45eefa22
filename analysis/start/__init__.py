"""Where the music begins and ends."""
