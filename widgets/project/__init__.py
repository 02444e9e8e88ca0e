"""Saving, reopening and recovering the window's work."""
