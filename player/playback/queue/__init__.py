"""What plays next."""
