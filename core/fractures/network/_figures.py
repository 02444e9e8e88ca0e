"""The figures of a fracture network. `colours` holds one colour a fracture."""

import dataclasses
import itertools
from collections.abc import Sequence

import numpy as np
from matplotlib import rcParams
from matplotlib.figure import Figure

from fracscope.core._plotting import MUTED, SERIES, plain_text
from fracscope.core.data._fracture import Fracture
from fracscope.core.data._well import Well
from fracscope.core.fractures.network._orientation_plot import OrientationPlot as OrientationPlot
from fracscope.core.fractures.network._orientation_plot import counted, dot_size
from fracscope.core.fractures.network._stress import StressState, tendencies
from fracscope.core.fractures.network._wells import crossings, log_picks, well_intensity

_MOST_TAILS = 300


def draw_mohr(
    figure: Figure, fractures: Sequence[Fracture], colours: Sequence[str], stress: StressState
) -> None:
    """Each fracture between the Mohr circles, with the line at which it slips."""
    # All stresses grow alike with depth, so one set of circles serves at the reference depth.
    found = tendencies(fractures, dataclasses.replace(stress, reference_depth=None))
    axes, principal = figure.add_subplot(), stress.effective_pa / 1e6
    turn = np.linspace(0, np.pi, 91)
    for first, second in itertools.combinations(principal, 2):
        radius = abs(first - second) / 2
        across = (first + second) / 2 + radius * np.cos(turn)
        axes.plot(across, radius * np.sin(turn), color=MUTED, lw=0.8)
    right = 1.08 * principal.max()
    label = f"slips at friction {stress.friction:g}"
    axes.plot([0, right], [0, stress.friction * right], color=rcParams["text.color"], label=label)
    for name, value, mark in zip(("SHmax", "Shmin", "Sv"), principal, "s^o", strict=True):
        label = f"{name} − Pp = {value:.3g} MPa"
        axes.plot(value, 0, mark, ms=4, color=MUTED, clip_on=False, label=label)
    normal, shear = found.effective_normal_pa / 1e6, found.shear_pa / 1e6
    axes.scatter(normal, shear, s=dot_size(len(shear)), c=list(colours), lw=0, zorder=3)
    axes.set(xlim=(0, right), ylim=(0, max(0.65 * np.ptp(principal), 0.3 * right)), aspect="equal")
    axes.set(xlabel="Effective normal stress (MPa)", ylabel="Shear stress (MPa)")
    title = f"{counted(fractures)}\n{np.sum(found.extra_pressure_pa <= 0):,} at or past slip"
    if stress.reference_depth is not None:
        title += f"\nAs if at depth {stress.reference_depth:g} m"
    figure.legend(loc="outside right upper", frameon=False, title=title, alignment="left")


def draw_well_log(
    figure: Figure, fractures: Sequence[Fracture], colours: Sequence[str], well: Well
) -> None:
    """Tadpoles of the well's log picks or else its crossings, over P10 along the well."""
    found = well_intensity(fractures, well)
    met = [(index, fractures[index].measured_depth_m) for index in log_picks(fractures, well)]
    met = met or [(each.fracture, each.measured_depth_m) for each in crossings(fractures, [well])]
    shown, depths = [fractures[index] for index, _ in met], [depth for _, depth in met]
    dips, inks = [each.dip_deg for each in shown], [colours[index] for index, _ in met]
    upper, lower = figure.subplots(2, 1, sharex=True, height_ratios=[2, 1])
    upper.scatter(depths, dips, s=0.7 * dot_size(len(met)), c=inks, lw=0)
    tails = 0 < len(met) <= _MOST_TAILS
    if tails:
        towards = np.radians([each.dip_direction_deg for each in shown])
        upper.quiver(
            *(depths, dips, np.sin(towards), np.cos(towards)),
            color=inks, units="inches", scale=10, width=0.009, headlength=0, headaxislength=0,
        )  # fmt: skip
    upper.set(ylim=(-10, 100), yticks=(0, 30, 60, 90), ylabel="Dip (°)")
    bins = np.linspace(found.top_m, found.bottom_m, int(np.clip(len(met) // 4, 1, 50)) + 1)
    lower.stairs(np.histogram(depths, bins)[0] / np.diff(bins), bins, fill=True, color=MUTED)
    lower.axhline(found.p10_per_m, color=SERIES[1], label=_rate("P10", found.p10_per_m))
    low, high = found.p10_interval_per_m
    band = f"95 %: {low:.3g} to {high:.3g}"
    lower.axhspan(low, high, color=SERIES[1], alpha=0.3, lw=0, label=band)
    lower.plot([], [], " ", label=_rate("Terzaghi P32", found.p32_per_m))
    margin = 0.015 * found.length_m
    lower.set(xlim=(found.top_m - margin, found.bottom_m + margin), ylim=(0, None))
    lower.set(xlabel="Measured depth (m)", ylabel="P10 (1/m)")
    name = well.title if len(well.title) <= 30 else f"{well.title[:17]}…{well.title[-12:]}"
    title = [plain_text(name), counted(shown), "from the log" if found.from_log else "crossed"]
    title += ["Tails: dip direction, north up"] * tails
    figure.legend(
        loc="outside right upper", frameon=False, title="\n".join(title), alignment="left"
    )


def _rate(name: str, value: float) -> str:
    return f"{name} {value:.3g} /m"
