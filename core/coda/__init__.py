"""Coda-wave interferometry (Azzola and others, 2018)."""
