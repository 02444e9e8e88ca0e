"""Picking fractures, and what follows from the picks."""
