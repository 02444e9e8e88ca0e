"""Selecting regions. Private."""
