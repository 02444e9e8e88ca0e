"""The fields that volumes are known to hold. Any other name is shown as it is."""

from dataclasses import dataclass
from typing import Literal

CHANGE, DIFFERENCE = "_change", "_difference"
# An unknown is resolved where the data remove at least this share of its prior variance.
RESOLVED = 0.25
# The field of a wave job's result that says, from 0 to 1, where its waves have been.
ILLUMINATION = "illumination"


@dataclass(frozen=True)
class Quantity:
    label: str
    unit: str = ""
    scale: Literal["linear", "log", "signed", "cyclic"] = "linear"
    # The names of the values 0, 1, … of a field that holds classes.
    classes: tuple[str, ...] = ()
    # The field that says how well each of its cells is resolved, from 0 to 1.
    resolved_by: str = ""

    @property
    def title(self) -> str:
        return f"{self.label} ({self.unit})" if self.unit else self.label


def _lit(label: str, unit: str = "") -> Quantity:
    return Quantity(label, unit, resolved_by=ILLUMINATION)


QUANTITIES = {
    "vp_m_s": _lit("Vp", "m/s"),
    "vs_m_s": _lit("Vs", "m/s"),
    "vp_vs": Quantity("Vp/Vs"),
    "vp_resolution": Quantity("Vp resolution"),
    "vs_resolution": Quantity("Vs resolution"),
    "density_kg_m3": Quantity("Density", "kg/m³"),
    "diffusivity_m2_s": Quantity("Diffusivity", "m²/s", "log"),
    "permeability_m2": Quantity("Permeability", "m²", "log"),
    "arrival_s": Quantity("Arrival", "s"),
    "first_event_s": Quantity("First event", "s"),
    "event_count": Quantity("Events in the cell"),
    "uncertainty_factor": Quantity("95 % factor", "", "log"),
    "resolution_m": Quantity("Smoothing radius", "m"),
    "status": Quantity("Status", classes=("no support", "outside the limit", "valid")),
    "length_m": Quantity("Crack length", "m", resolved_by="length_resolution"),
    "aperture_m": Quantity("Aperture", "m", "log", resolved_by="aperture_resolution"),
    "crack_density": Quantity("Crack density", resolved_by="length_resolution"),
    "misfit": Quantity("Misfit J", "", "log"),
    "porosity": Quantity("Porosity", resolved_by="aperture_resolution"),
    "bulk_modulus_pa": Quantity("Bulk modulus", "Pa", resolved_by="bulk_modulus_resolution"),
    "shear_modulus_pa": Quantity("Shear modulus", "Pa", resolved_by="shear_modulus_resolution"),
    "vp_predicted_m_s": Quantity("Predicted Vp", "m/s"),
    "vs_predicted_m_s": Quantity("Predicted Vs", "m/s"),
    "vp_residual_m_s": Quantity("Vp residual", "m/s", "signed"),
    "vs_residual_m_s": Quantity("Vs residual", "m/s", "signed"),
    "length_error_m": Quantity("Length error, 1σ", "m"),
    "length_low_m": Quantity("Length, lower 95 % limit", "m"),
    "length_high_m": Quantity("Length, upper 95 % limit", "m"),
    "aperture_low_m": Quantity("Aperture, lower 95 % limit", "m", "log"),
    "aperture_high_m": Quantity("Aperture, upper 95 % limit", "m", "log"),
    "bulk_modulus_error_pa": Quantity("Bulk modulus error, 1σ", "Pa"),
    "shear_modulus_error_pa": Quantity("Shear modulus error, 1σ", "Pa"),
    "length_resolution": Quantity("Length resolution"),
    "aperture_resolution": Quantity("Aperture resolution"),
    "bulk_modulus_resolution": Quantity("Bulk modulus resolution"),
    "shear_modulus_resolution": Quantity("Shear modulus resolution"),
    "avaz_strength": Quantity("AVAZ strength"),
    "strike_deg": Quantity("Strike", "°"),
    "strike_error_deg": Quantity("Strike error, 95 %", "°"),
    "horizon_depth_m": Quantity("Horizon depth", "m"),
    "trace_count": Quantity("Traces"),
    "amplitude": Quantity("Amplitude", "", "signed"),
    "reflection_strength": Quantity("Reflection strength"),
    "phase_deg": Quantity("Phase", "°", "cyclic"),
    "frequency_hz": Quantity("Frequency", "Hz"),
    "bandwidth_hz": Quantity("Bandwidth", "Hz"),
    "sweetness": Quantity("Sweetness"),
    "peak_frequency_hz": Quantity("Frequency at peaks", "Hz"),
    "epsilon": _lit("Thomsen's ε"),
    "delta": _lit("Thomsen's δ"),
    "gamma": _lit("Thomsen's γ"),
    "tilt_deg": _lit("Axis tilt", "°"),
    "tilt_azimuth_deg": _lit("Axis azimuth", "°"),
    **{f"c{i}{j}_pa": _lit(f"C{i}{j}", "Pa") for i in range(1, 7) for j in range(i, 7)},
    "wave_pressure_pa": Quantity("Pressure", "Pa", "signed"),
    ILLUMINATION: Quantity("Illumination"),
    "rtm_image": Quantity("RTM image", "", "signed", resolved_by=ILLUMINATION),
    "lsrtm_image": Quantity("Least-squares image", "", "signed", resolved_by=ILLUMINATION),
    "fit_status": Quantity("Fit", classes=("out of reach", "on a bound", "fitted")),
    "on_bound": Quantity(
        "On a bound", classes=("none", "length", "aperture", "a modulus", "several")
    ),
}


def quantity_of(name: str) -> Quantity:
    if name in QUANTITIES:
        return QUANTITIES[name]
    if name.endswith(CHANGE):
        return Quantity(f"{quantity_of(name.removesuffix(CHANGE)).label} change", "", "signed")
    if name.endswith(DIFFERENCE):
        own = quantity_of(name.removesuffix(DIFFERENCE))
        return Quantity(f"{own.label} difference", own.unit, "signed", resolved_by=ILLUMINATION)
    return Quantity(name)
