"""Sheets in images, and surfaces through clicked points."""
