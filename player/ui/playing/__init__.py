"""Views of the song that is playing."""
