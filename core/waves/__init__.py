"""Elastic waves in anisotropic rock: simulation, waveform inversion and migration."""
