"""Crack length, aperture and density from velocities."""
