"""What the methods work on. Private."""
