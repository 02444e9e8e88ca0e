"""Stiffness, plane waves, crack models and fluids."""
