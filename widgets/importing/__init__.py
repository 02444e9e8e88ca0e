"""Opening and reviewing files. Private."""
