"""The 3D map of diffusivity, from the arrival times of the triggering front."""
