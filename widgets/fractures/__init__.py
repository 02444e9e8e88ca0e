"""Picking and editing fractures in the scene."""
