"""What fills the cracks."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal

from fracscope.core._errors import InputError
from fracscope.core._parameters import check_parameters, parameter

# Adelinet's value, for water at room conditions.
WATER_MODULUS = 2.2e9
_CRITICAL_CELSIUS, _HOTTEST_BRINE_CELSIUS = 373.946, 350.0
_CRITICAL_DENSITY = 322.0


@dataclass(frozen=True)
class Fluid:
    """Water and steam follow IAPWS-IF97. Salt adds Batzle and Wang's (1992) terms to water."""

    fluid: Literal["water", "brine", "steam", "dry"] = parameter(
        "Fill",
        "What is in the cracks. Water with no pressure and temperature has 2.2 GPa.",
        default="water",
    )
    pressure: float | None = parameter(
        "Pressure",
        "The fluid's absolute pressure.",
        default=None,
        unit="Pa",
        shown_as=("MPa", 1e6),
        bounds=(1e4, 1e8),
    )
    temperature: float | None = parameter(
        "Temperature", "The fluid's temperature.", default=None, unit="°C", bounds=(0.01, 800)
    )
    salinity: float = parameter(
        "Salinity",
        "The share of NaCl in a brine's mass.",
        default=0.1,
        shown_as=("%", 0.01),
        bounds=(0, 0.32),
    )
    fluid_modulus: float | None = parameter(
        "Fluid modulus",
        "A bulk modulus to use in place of the fill's own.",
        default=None,
        unit="Pa",
        shown_as=("GPa", 1e9),
        bounds=(0, 3e10),
    )

    def __post_init__(self) -> None:
        check_parameters(self)
        known = [value is not None for value in (self.pressure, self.temperature)]
        needed = self.fluid in ("brine", "steam") or (self.fluid == "water" and any(known))
        if needed and self.fluid_modulus is None and not all(known):
            raise InputError(
                f"The stiffness of {self.fluid} depends on pressure and temperature; give both "
                "(--pressure, --temperature)."
            )

    @cached_property
    def modulus(self) -> float:
        """The adiabatic bulk modulus in Pa."""
        if self.fluid_modulus is not None:
            return self.fluid_modulus
        if self.fluid == "dry":
            return 0.0
        if self.pressure is None or self.temperature is None:
            return WATER_MODULUS
        density, speed = density_and_sound_speed(
            self.fluid, self.pressure, self.temperature, self.salinity
        )
        return density * speed**2


def density_and_sound_speed(
    fluid: str, pressure_pa: float, celsius: float, salinity: float = 0.0
) -> tuple[float, float]:
    from iapws import IAPWS97

    mpa, state = pressure_pa / 1e6, f"At {pressure_pa / 1e6:g} MPa and {celsius:g} °C"
    if fluid == "brine" and celsius > _HOTTEST_BRINE_CELSIUS:
        raise InputError("The brine equations end at 350 °C; give a modulus (--fluid-modulus).")
    water = IAPWS97(P=mpa, T=celsius + 273.15)
    density, speed = float(water.rho), float(water.w)
    if celsius < _CRITICAL_CELSIUS and (density < _CRITICAL_DENSITY) != (fluid == "steam"):
        phase = "liquid; choose water" if fluid == "steam" else "vapour; choose steam"
        raise InputError(f"{state} water is {phase}, or correct the pressure or the temperature.")
    if fluid != "brine":
        return density, speed
    heat = celsius * (80 + 3 * celsius - 3300 * salinity - 13 * mpa + 47 * mpa * salinity)
    heavier = 0.668 + 0.44 * salinity + 1e-6 * (300 * mpa - 2400 * mpa * salinity + heat)
    faster = 1170 - 9.6 * celsius + 0.055 * celsius**2 - 8.5e-5 * celsius**3
    faster += 2.6 * mpa - 0.0029 * celsius * mpa - 0.0476 * mpa**2
    faster += salinity**0.5 * (780 - 10 * mpa + 0.16 * mpa**2) - 820 * salinity
    return density + 1000 * salinity * heavier, speed + salinity * faster
