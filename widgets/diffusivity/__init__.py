"""The diffusivity panel, plots and layers. Private."""
