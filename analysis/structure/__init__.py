"""Sections, choruses and the climax of a song."""
