"""From a sung tune to notes and bars."""
