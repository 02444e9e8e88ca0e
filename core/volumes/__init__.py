"""Slices of volumes, volumes derived from others, and comparisons of two."""
