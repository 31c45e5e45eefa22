"""The sound engines, the play queue and moving by section."""
