"""Names a clip: fingerprints by default, and the methods of two papers."""
