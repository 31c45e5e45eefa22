"""The user's stored data. No Qt."""
