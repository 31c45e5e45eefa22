"""The player among other programs: MPRIS, media keys and one window for each home."""
