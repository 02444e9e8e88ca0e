"""Splitting for every event and station of a catalog."""
