"""Amplitude against angle and azimuth."""
