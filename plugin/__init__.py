"""The ways in: napari's manifest and the command line. Private."""
