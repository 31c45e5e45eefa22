"""Cutting clips from the window."""
