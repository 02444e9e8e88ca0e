"""Seismic records, their sensors and their picks."""
