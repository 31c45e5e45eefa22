"""What is kept on disk, and what is read from the files of a collection. No Qt."""
