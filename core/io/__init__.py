"""File formats, on one shared table reader. Private."""
