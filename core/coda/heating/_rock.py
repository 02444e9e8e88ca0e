"""The rock's velocities and density against temperature, and how fast it warms."""

import re
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from fracscope.core._errors import InputError
from fracscope.core.coda.heating._parameters import HeatingParameters
from fracscope.core.data._arrays import Floats

WESTERLY_RANGE_C = (0.0, 300.0)
_USUAL_END_C = 450.0
_EXAMPLE = "such as '20 52 40; 300 30 18'"


@dataclass(frozen=True, eq=False)
class Rock:
    vp: Floats
    vs: Floats
    density: Floats

    @property
    def shear(self) -> Floats:
        return self.density * self.vs**2

    @property
    def lame(self) -> Floats:
        return self.density * self.vp**2 - 2 * self.shear


def rock_at(parameters: HeatingParameters, temperature_c: ArrayLike) -> Rock:
    heat = np.asarray(temperature_c, float)
    if parameters.velocities == "constant":
        given = parameters.vp, parameters.vs, parameters.density
        return Rock(*(np.full_like(heat, value) for value in given))
    # Eq. 17, for the real rock, which swells in three directions.
    rise = heat - parameters.start_temperature
    density = parameters.density / (1 + 3 * parameters.expansion * rise)
    if parameters.velocities == "westerly":
        return Rock(4920 - 7.19 * heat, 2700 - 2.79 * heat, density)
    known, *moduli = read_moduli(parameters.moduli or "")
    young, bulk = (np.interp(heat, known, own) for own in moduli)
    common = 3 * bulk / (density * (9 * bulk - young))
    return Rock(np.sqrt(common * (3 * bulk + young)), np.sqrt(common * young), density)  # eq. 15–16


def diffusivity_of(parameters: HeatingParameters) -> float:
    return parameters.conductivity / (parameters.density * parameters.heat_capacity)


def decay_time(parameters: HeatingParameters) -> float:
    """In which the centre's lag behind the edges falls by e."""
    slowest_mode = np.pi**2 * (parameters.height**-2 + parameters.width**-2)
    return float(1 / (diffusivity_of(parameters) * slowest_mode))


def last_temperature(parameters: HeatingParameters) -> float:
    """Where heating stops. It is refused beyond the rock's data."""
    start, end = parameters.start_temperature, parameters.end_temperature
    if parameters.velocities == "constant":
        if end is None and start >= _USUAL_END_C:
            raise InputError(f"Heating from {start:g} °C needs a highest temperature; enter one.")
        return _USUAL_END_C if end is None else end
    if parameters.velocities == "westerly":
        (low, high), name, more = WESTERLY_RANGE_C, "laws for Westerly granite", "give your own"
    else:
        low, high = read_moduli(parameters.moduli or "")[0, [0, -1]]
        name, more = "table's moduli", "add"
    end = float(high) if end is None else end
    if not low <= start < end <= high:
        raise InputError(
            f"The {name} hold only from {low:g} to {high:g} °C; heat within that, or {more} "
            "moduli that reach further."
        )
    return end


def read_moduli(text: str) -> Floats:
    """(3, rows): temperature in °C, and Young's and the bulk modulus in Pa, coldest first."""
    rows = [_numbers(line) for line in re.split(r"[;\n]", text) if line.strip()]
    table = np.array(sorted(rows)).reshape(-1, 3).T
    if len(rows) < 2 or not np.diff(table[0]).all():
        raise InputError(
            f"The moduli need two or more rows, at different temperatures, {_EXAMPLE}."
        )
    # No rock has a modulus that could be read both ways.
    table[1:] *= np.where(table[1:] < 1e7, 1e9, 1)
    for heat, young, bulk in table.T:
        if not all(1e7 <= modulus <= 1.5e12 for modulus in (young, bulk)):
            raise InputError(f"The moduli at {heat:g} °C are no rock's; give them in GPa or Pa.")
        if not 0 < (poisson := 0.5 - young / bulk / 6) < 0.49:
            raise InputError(
                f"The moduli at {heat:g} °C give a Poisson's ratio of {poisson:.2f}, outside 0 to "
                "0.49; check them, and give Young's modulus before the bulk modulus."
            )
    return table


def _numbers(line: str) -> list[float]:
    words = [word.strip(",").replace(",", ".") for word in line.replace("/", " ").split()]
    try:
        numbers = [float(word) for word in (words if len(words) == 3 else line.split(","))]
    except ValueError:
        numbers = []
    if len(numbers) != 3 or not np.isfinite(numbers).all():
        raise InputError(
            f"{line.strip()[:40]!r} is not a temperature, Young's modulus and bulk modulus; give "
            f"three numbers a row, {_EXAMPLE}."
        )
    return numbers
