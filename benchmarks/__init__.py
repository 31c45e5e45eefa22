"""The scripts behind every figure in the manual. Those in this folder measure time and memory."""
