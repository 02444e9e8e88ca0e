"""A result in words and rows, for the terminal and the panel alike."""

import math

from fracscope.core.diffusivity._result import DiffusivityResult

TABLE_HEADERS = ("Axis", "D (m²/s)", "95 % interval", "Azimuth/plunge (°)", "Permeability (m²)")


def _between(low: float, high: float) -> str:
    return f"{low:.3g} to {high:.3g}" if math.isfinite(high) else f"above {low:.3g}"


def headline(result: DiffusivityResult) -> str:
    interval = _between(*result.diffusivity_interval_m2_s)
    return f"D = {result.diffusivity_m2_s:.3g} m²/s ({interval})"


def table_rows(result: DiffusivityResult) -> list[tuple[str, ...]]:
    rows: list[tuple[str, ...]] = []
    for index, name in ((2, "largest"), (1, "middle"), (0, "smallest")):
        value, axis = result.principal_m2_s[index], result.axes[index]
        cone = f"{axis.cone_deg:.{int(axis.cone_deg < 1)}f}"
        direction = f"{round(axis.azimuth_deg) % 360:03d}/{axis.plunge_deg:02.0f} ± {cone}"
        rows.append(
            (
                name,
                f"{value:.3g}",
                _between(*result.principal_interval_m2_s[index]),
                "not resolved" if axis.cone_deg >= 90 else direction,
                f"{result.parameters.rock.permeability(value):.2g}",
            )
        )
    return rows


def details(result: DiffusivityResult) -> list[str]:
    parameters, rock = result.parameters, result.parameters.rock
    lines = [
        f"{result.events_used:,} events of {result.catalog.title}; the front r = √(4πDt) encloses "
        f"{100 * parameters.enclose:g} % of them. Tensor by {parameters.method}; azimuths from "
        f"{result.catalog.frame.north} north."
    ]
    ranges = []
    for factor in ("share", "source", "start"):
        values = [row.diffusivity_m2_s for row in result.sensitivity if row.factor == factor]
        if values := [value for value in values if math.isfinite(value)]:
            values.append(result.diffusivity_m2_s)
            ranges.append(f"{_between(min(values), max(values))} with the {factor}")
    if ranges:
        lines.append(f"The 95 % intervals cover sampling only. D ranges from {', '.join(ranges)}.")
    if result.back_front_m2_s is not None:
        lines.append(f"The back front gives D = {result.back_front_m2_s:.3g} m²/s.")
    others = "; ".join(
        f"{name}: {value:.3g}" for name, value in rock.moduli_pa.items() if name != rock.modulus
    )
    modulus = rock.moduli_pa[rock.modulus]
    lines.append(f"Permeability uses the {rock.modulus} N = {modulus:.3g} Pa ({others}).")
    return lines
