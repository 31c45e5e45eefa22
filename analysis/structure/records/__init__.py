"""What the default method learned from real records. Without its weights, the method does without it."""
