"""Planes in event clouds."""
