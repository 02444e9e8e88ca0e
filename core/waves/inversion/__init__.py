"""Anisotropic elastic waveform inversion."""
