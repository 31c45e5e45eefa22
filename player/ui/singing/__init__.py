"""The page for sung tunes."""
