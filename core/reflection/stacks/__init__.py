"""Attributes and depth conversion of stacked data."""
