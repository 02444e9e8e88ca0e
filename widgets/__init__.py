"""The napari panels and what they share. Private."""
