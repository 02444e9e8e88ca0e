"""The fields that volumes are known to hold. Any other name is shown as it is."""

from dataclasses import dataclass
from typing import Literal

CHANGE, DIFFERENCE = "_change", "_difference"


@dataclass(frozen=True)
class Quantity:
    label: str
    unit: str = ""
    scale: Literal["linear", "log", "signed"] = "linear"
    # The names of the values 0, 1, … of a field that holds classes.
    classes: tuple[str, ...] = ()

    @property
    def title(self) -> str:
        return f"{self.label} ({self.unit})" if self.unit else self.label


QUANTITIES = {
    "vp_m_s": Quantity("Vp", "m/s"),
    "vs_m_s": Quantity("Vs", "m/s"),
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
}


def quantity_of(name: str) -> Quantity:
    if name in QUANTITIES:
        return QUANTITIES[name]
    if name.endswith(CHANGE):
        return Quantity(f"{quantity_of(name.removesuffix(CHANGE)).label} change", "", "signed")
    if name.endswith(DIFFERENCE):
        own = quantity_of(name.removesuffix(DIFFERENCE))
        return Quantity(f"{own.label} difference", own.unit, "signed")
    return Quantity(name)
