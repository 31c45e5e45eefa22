"""The maps of a song, a clip and a broadcast, on pyqtgraph."""
