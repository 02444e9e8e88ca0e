"""Hydraulic diffusivity from the growth of an event cloud. Private."""
