"""Shot records, and the panels that simulate, invert and migrate them."""
