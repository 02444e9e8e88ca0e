"""Files of fractures."""
