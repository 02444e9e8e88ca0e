"""A crack inversion in words and tables, for the terminal and the panel alike."""

from collections.abc import Sequence

import numpy as np

from fracscope.core.cracks._parameters import UNKNOWNS
from fracscope.core.cracks._rates import CrackRates
from fracscope.core.cracks._result import OUT_OF_REACH, CrackResult, describe_unknown, known
from fracscope.core.cracks._sensitivity import SensitivityStudy
from fracscope.core.cracks._surface import CellMisfit
from fracscope.core.data._arrays import Floats
from fracscope.core.data._times import display_time

# The label, the unit that is shown, and its size.
SHOWN = {
    "length": ("Length", "m", 1.0),
    "aperture": ("Aperture", "mm", 1e-3),
    "bulk_modulus": ("Bulk modulus", "GPa", 1e9),
    "shear_modulus": ("Shear modulus", "GPa", 1e9),
}
_MATRIX = {
    "moduli": "",
    "1d-model": " The matrix follows the 1D model.",
    "baseline": " The matrix follows the baseline, whose errors are counted too.",
    "fastest": " The matrix follows the fastest cells at each depth.",
}
Table = list[tuple[str, ...]]


def headline(result: CrackResult) -> str:
    total, missed = result.counts["inverted"], result.counts["out_of_reach"]
    if missed == total:
        return "No cell is within reach of these cracks"
    length = describe_unknown(result.volume, "length")
    low, high = length["range"]
    line = f"Median length {length['median']:.2f} m (nine cells in ten: {low:.2f} to {high:.2f})"
    return line + f", of the {total - missed:,} within reach" * (missed > 0.003 * total)


def details(result: CrackResult) -> list[str]:
    counts, parameters, volume = result.counts, result.parameters, result.volume
    surveys = f" in {result.surveys} surveys" * (result.surveys > 1)
    lines = [
        f"{counts['inverted']:,} {'synthetic ' * volume.synthetic}cells inverted{surveys}: "
        f"{counts['on_a_bound']:,} on a bound, {counts['out_of_reach']:,} out of reach."
    ]
    if counts["no_velocities"]:
        reasons = ", ".join(f"{count:,} as {reason}" for reason, count in result.masked.items())
        masked = f" (masked on reading: {reasons})" if reasons else ""
        lines.append(f"{counts['no_velocities']:,} more lack Vp or Vs{masked}.")
    if "length_error_m" in volume.fields:
        error = 1.96 * np.median(known(volume.fields["length_error_m"]))
        lines.append(f"A typical length is known to ±{error:.2g} m (95 %), if the model is right.")
    modulus, fill = parameters.fill.modulus, parameters.fill.fluid
    lines.append(
        f"Cracks: {' and '.join(map(str, parameters.families))}, P32 {parameters.p32:g} m⁻¹, "
        + (f"{fill} of {modulus / 1e9:.3g} GPa." if modulus else "dry.")
        + _MATRIX[parameters.matrix]
    )
    return lines


def cell_line(result: CrackResult, cell: CellMisfit) -> str:
    values, survey = cell.values, f"survey {cell.step + 1}; " * (result.surveys > 1)
    line = f"{survey}length {values['length_m']:.2f} m"
    if "length_low_m" in values:
        line += f" ({values['length_low_m']:.2f} to {values['length_high_m']:.2f})"
    line += ", out of reach" * (values["fit_status"] == OUT_OF_REACH)
    return line + "; synthetic" * result.volume.synthetic


def unknowns_table(result: CrackResult) -> Table:
    rows: Table = [("Unknown", "Median", "Nine cells in ten", "Resolution", "On a bound")]
    for name in UNKNOWNS:
        (label, unit, size), own = SHOWN[name], describe_unknown(result.volume, name)
        verdict = "fixed"
        if own["resolution"] is not None:
            verdict = f"{own['resolution']:.2f}" + " (unresolved)" * (not own["resolved"])
        span = " to ".join(f"{limit / size:.3g}" for limit in own["range"])
        bound = f"{result.counts[f'{name}_on_a_bound']:,}"
        rows.append((f"{label} ({unit})", f"{own['median'] / size:.3g}", span, verdict, bound))
    return rows


def surveys_table(result: CrackResult, rates: CrackRates) -> Table:
    """The paper's Table 5, and the rates of its Table 6."""
    headers = ("Survey", "Cells", "Extension (%)", "Opening (%)")
    rows: Table = [(*headers, "Least J", "Greatest J", "Mean J", "Std of J")]
    for step, misfit in enumerate(result.misfit_statistics()):
        rows.append(
            (
                "1" if rates.times is None else f"{step + 1}: {display_time(rates.times[step])}",
                f"{misfit['cells']:,}",
                _percent(rates.extension[step], rates.extension_interval[step]),
                _percent(rates.opening[step], rates.opening_interval[step]),
                *(f"{misfit[name]:.2e}" for name in ("min", "max", "mean", "std")),
            )
        )
    return rows


def parts_table(rates: Sequence[CrackRates]) -> Table:
    rows: Table = [("Extension (%), survey", *(own.name for own in rates))]
    for step in range(len(rates[0].cells)):
        found = (_percent(own.extension[step], own.extension_interval[step]) for own in rates)
        rows.append((str(step + 1), *found))
    return rows


def sensitivity_table(study: SensitivityStudy) -> Table:
    headers = ("Case", "Median length (m)", "RMS change (m)", "RMS Vp residual (m/s)")
    return [
        (*headers, "RMS Vs residual (m/s)", "Out of reach"),
        *(
            (
                case.name,
                f"{case.median_length_m:.2f}",
                f"{case.length_change_m:.2f}",
                f"{case.vp_residual_m_s:.1f}",
                f"{case.vs_residual_m_s:.1f}",
                f"{case.out_of_reach:,}",
            )
            for case in study.cases
        ),
    ]


def _percent(value: float, limits: Floats) -> str:
    if np.isnan(value):
        return "no cells"
    low, high = 100 * limits
    return f"{100 * value:.1f} " + (f"({low:.1f} to {high:.1f})" if high > low else "(fixed)")
