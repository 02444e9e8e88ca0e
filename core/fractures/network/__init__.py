"""Sets, intensities and stress on picked fractures."""
