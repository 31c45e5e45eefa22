"""The application around the analysis: library, jobs, playback, window and commands."""
