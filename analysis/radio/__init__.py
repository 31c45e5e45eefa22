"""Finds, and names, the songs in a broadcast."""
