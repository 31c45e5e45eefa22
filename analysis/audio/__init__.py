"""A file becomes samples, on one clock."""
