"""Files of volumes: one module a format."""
