"""Browsing: the sidebar, and the tables of the queue, the library and playlists."""
