"""Reads the folders of labelled data, and scores results against their labels."""
