"""Samples reach the sound device."""
