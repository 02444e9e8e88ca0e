"""The 3D scene: its state, layers and camera. Private."""
