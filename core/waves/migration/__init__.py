"""Reverse-time migration, plain and least-squares."""
