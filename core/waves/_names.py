"""What a model's properties are called in settings, and in a volume."""

# The Voigt row and column of each constant, on north, east, down.
CONSTANTS = {f"c{i + 1}{j + 1}": (i, j) for i in range(6) for j in range(i, 6)}
FIELD_OF = {
    "vp": "vp_m_s",
    "vs": "vs_m_s",
    "density": "density_kg_m3",
    "epsilon": "epsilon",
    "delta": "delta",
    "gamma": "gamma",
    "tilt": "tilt_deg",
    "tilt_azimuth": "tilt_azimuth_deg",
    **{name: f"{name}_pa" for name in CONSTANTS},
}
