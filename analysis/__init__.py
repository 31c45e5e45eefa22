"""Sound in, findings out. Nothing here knows of windows, databases or playback."""
