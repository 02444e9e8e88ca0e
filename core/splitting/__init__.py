"""Shear-wave splitting."""
