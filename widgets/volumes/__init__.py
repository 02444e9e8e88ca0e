"""The panels that show and compare volumes."""
