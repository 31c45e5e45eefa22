"""Files made for other programs: clips, cue sheets and tables. No Qt."""
