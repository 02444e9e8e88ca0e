"""The panels of coda-wave interferometry."""
