"""Families of repeating events, as series in which to measure dv/v."""
