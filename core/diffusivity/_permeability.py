"""Permeability from diffusivity (eq. 2.21)."""

from dataclasses import dataclass
from typing import Any, Literal

from fracscope.core._errors import InputError
from fracscope.core._parameters import check_parameters, parameter


def _modulus(label: str, help: str, default: float) -> Any:
    return parameter(
        label, help, default=default, unit="Pa", shown_as=("GPa", 1e9), bounds=(1e5, 5e11)
    )


@dataclass(frozen=True, kw_only=True)
class Rock:
    """The rock and its fluid. The defaults are granite with brine at 150 °C, 3.5 km down."""

    modulus: Literal["low-porosity", "high-porosity", "exact"] = parameter(
        "Modulus N",
        "The poroelastic modulus: Biot's exact form, or the approximation for crystalline or "
        "for highly porous rock.",
        default="low-porosity",
    )
    porosity: float = parameter("Porosity", "A fraction.", default=0.003, bounds=(1e-6, 0.6))
    viscosity: float = parameter(
        "Viscosity",
        "The pore fluid's dynamic viscosity.",
        default=1.9e-4,
        unit="Pa s",
        shown_as=("mPa s", 1e-3),
        bounds=(1e-6, 10),
    )
    dry_modulus: float = _modulus("Dry K", "The dry frame's bulk modulus.", 49e9)
    grain_modulus: float = _modulus("Grain K", "The grains' bulk modulus.", 75e9)
    fluid_modulus: float = _modulus("Fluid K", "The pore fluid's bulk modulus.", 2.2e9)
    shear_modulus: float = _modulus("Shear modulus", "The frame's; only the exact N uses it.", 30e9)

    def __post_init__(self) -> None:
        check_parameters(self)
        if self.dry_modulus > (1 - self.porosity) * self.grain_modulus:
            raise InputError(
                "The dry frame is stiffer than its grains and porosity allow; lower its modulus."
            )

    @property
    def moduli_pa(self) -> dict[str, float]:
        """N in each of its three forms."""
        alpha = 1 - self.dry_modulus / self.grain_modulus
        pores = self.porosity / self.fluid_modulus
        biot = 1 / (pores + (alpha - self.porosity) / self.grain_modulus)
        p_wave = self.dry_modulus + 4 / 3 * self.shear_modulus
        return {
            "low-porosity": 1 / (pores + alpha / self.grain_modulus),
            "high-porosity": 1 / pores,
            "exact": biot * p_wave / (p_wave + alpha**2 * biot),
        }

    def permeability(self, diffusivity: Any) -> Any:
        """In m², of a diffusivity, or an array or tensor of them, in m²/s."""
        return diffusivity * self.viscosity / self.moduli_pa[self.modulus]
