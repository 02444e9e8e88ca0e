"""Sets, crossings and intensities in words and rows."""

import math
from collections.abc import Sequence

from fracscope.core.data._arrays import Floats
from fracscope.core.data._fracture import Fracture
from fracscope.core.fractures._summary import attitude
from fracscope.core.fractures.network._intensity import Intensity
from fracscope.core.fractures.network._sets import set_statistics
from fracscope.core.fractures.network._wells import Crossing, WellIntensity

SET_HEADERS = ("Set", "Count", "Strike/dip, 95 %", "Spread (°)", "Share", "Corrected share")
CROSSING_HEADERS = ("Well", "Measured depth (m)", "Fracture", "Strike/dip", "Angle to the well (°)")


def set_rows(fractures: Sequence[Fracture], weights: Floats | None) -> list[tuple[str, ...]]:
    return [
        (
            name or "(in no set)",
            f"{found.count:,}",
            attitude(found.strike_deg, found.dip_deg, found.cone_deg) if name else "",
            f"{found.spread_deg:.0f}" if name and math.isfinite(found.spread_deg) else "",
            f"{found.share:.0%}",
            "" if weights is None else f"{found.weighted_share:.0%}",
        )
        for name, found in set_statistics(fractures, weights).items()
    ]


def crossing_rows(fractures: Sequence[Fracture], cuts: Sequence[Crossing]) -> list[tuple[str, ...]]:
    return [
        (
            cut.well,
            f"{cut.measured_depth_m:.1f}",
            fractures[cut.fracture].name,
            attitude(fractures[cut.fracture].strike_deg, fractures[cut.fracture].dip_deg),
            f"{cut.angle_deg:.0f}",
        )
        for cut in cuts
    ]


def well_words(found: WellIntensity) -> tuple[str, list[str]]:
    """The headline and the details."""
    what = "log picks" if found.from_log else "crossings"
    p10, p32 = (
        "{:.3g} /m ({:.3g} to {:.3g})".format(value, *interval)
        for value, interval in (
            (found.p10_per_m, found.p10_interval_per_m),
            (found.p32_per_m, found.p32_interval_per_m),
        )
    )
    return f"P10 = {p10}", [
        f"{found.count:,} {what} on {found.well}, {found.top_m:.5g} to {found.bottom_m:.5g} m.",
        f"With the Terzaghi correction, an estimate of P32: {p32}. Intervals are 95 %.",
    ]


def intensity_words(found: Intensity, where: str) -> tuple[str, list[str]]:
    error = f" ± {found.error_per_m:.1g}" if found.error_per_m else ""
    lines = [
        f"{found.area_m2:.3g} m² of fracture in the {found.volume_m3:.3g} m³ of {where}. Only what "
        "was picked counts, so the rock's own P32 is higher."
    ]
    lines += [f"{found.left_out:,} log picks have no size, and are left out."] * bool(
        found.left_out
    )
    return f"P32 = {found.p32_per_m:.3g}{error} /m", lines
