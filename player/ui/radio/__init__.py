"""The page for radio recordings."""
