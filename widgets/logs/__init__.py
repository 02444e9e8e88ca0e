"""The log panels."""
