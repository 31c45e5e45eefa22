"""The method of Kim and Oh (2006)."""
