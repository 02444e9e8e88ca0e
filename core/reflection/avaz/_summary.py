"""An AVAZ analysis in words, for the terminal and the panel alike."""

import numpy as np

from fracscope.core.reflection.avaz._result import AvazResult
from fracscope.core.reflection.avaz._templates import MOST_DENSITY


def headline(result: AvazResult) -> str:
    if result.verdict != "anisotropic":
        why = "no significant anisotropy" if result.verdict == "isotropic" else "too few azimuths"
        return f"No strike: {why}"
    strike = f"Strike {result.strike_deg:.0f}° ± {result.strike_error_deg:.1f}°"
    strike += f" or {result.alternative_strike_deg:.0f}°" * result.ambiguous
    if not result.density_resolved:
        return f"{strike}; crack density unresolved"
    low, high = result.crack_density_interval
    return f"{strike}; crack density {result.crack_density:.3f} ({low:.3f} to {high:.3f})"


def details(result: AvazResult) -> list[str]:
    lines, (low, high), gathers = [], result.crack_density_interval, result.gathers
    if result.verdict == "anisotropic":
        lines.append(
            f"Intervals are 95 %; p = {max(result.p_value, 1e-300):.1g} against isotropy. The "
            f"alternative strike is {result.alternative_strike_deg:.0f}°. What chose between them: "
            + result.chosen_by[0].lower()
            + result.chosen_by[1:]
        )
    if not result.density_resolved and (low > 0 or high < MOST_DENSITY):
        top = f"to {high:.3f}" if high < MOST_DENSITY else "upwards"
        lines.append(f"Crack densities from {low:.3f} {top} fit.")
    angles, label = result.amplitudes.incidence_deg, "synthetic " * result.synthetic
    used = f"{gathers.traces:,} {label}traces" if gathers else f"{len(angles):,} {label}amplitudes"
    outliers = f"; {result.outliers:,} outliers left out" * (result.outliers > 0)
    lines.append(f"{used} at {angles.min():.0f} to {angles.max():.0f}°{outliers}.")
    if gathers and result.volume:
        fields = result.volume.fields
        lines += [
            f"The horizon is at {gathers.time_s:.3f} s, of about {gathers.frequency_hz:.0f} Hz. "
            f"Moveout: {gathers.moveout}.",
            f"{np.isfinite(fields['strike_deg']).sum():,} of "
            f"{np.isfinite(fields['trace_count']).sum():,} overlapping super-bins, "
            f"{gathers.super_bin_m:.0f} m across, give a strike.",
        ]
    return lines
