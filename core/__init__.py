"""Science and files, with no window. Private."""
