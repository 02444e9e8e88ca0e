"""Readers of repeated traces."""
