"""Shot records and their geometry."""
