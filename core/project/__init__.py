"""Saved projects, their history, and its replay."""
