"""The `climax` command: one small module for each subcommand."""
