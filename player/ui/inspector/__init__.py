"""The inspector dock: what a method saw in a song."""
