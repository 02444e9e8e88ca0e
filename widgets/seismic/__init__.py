"""The seismic panel and the time view."""
