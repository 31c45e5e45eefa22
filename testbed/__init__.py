"""Synthetic sound and a private desktop, for tests and benchmarks."""
