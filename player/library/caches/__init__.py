"""What is stored only to save time, and can be made again."""
