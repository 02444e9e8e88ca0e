"""The figures by which a crack inversion is judged."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.dates import AutoDateLocator, ConciseDateFormatter
from matplotlib.figure import Figure

from fracscope.core._plotting import MUTED, SERIES, plain_text, thinned
from fracscope.core.cracks._model import problem_for
from fracscope.core.cracks._rates import CrackRates
from fracscope.core.cracks._result import FIELD_OF, OUT_OF_REACH, CrackResult, describe_unknown
from fracscope.core.cracks._sensitivity import SensitivityStudy
from fracscope.core.cracks._summary import SHOWN
from fracscope.core.cracks._surface import CellMisfit
from fracscope.core.data._injection import Injection

# The rise in χ² that holds 95 % of two unknowns.
_CHI_SQUARE_95 = 5.99
_MARKERS = "os^vD"


def draw_rates(
    figure: Figure, result: CrackResult, rates: Sequence[CrackRates], injection: Injection | None
) -> list[Axes]:
    """The paper's Fig. 8. With one survey, the parts stand side by side."""
    panels = list(figure.subplots(1, 2, width_ratios=(3, 2)))
    for axes, kind, unknown in zip(panels, ("extension", "opening"), SHOWN, strict=False):
        for number, own in enumerate(rates):
            values, limits = 100 * getattr(own, kind), 100 * getattr(own, f"{kind}_interval").T
            axes.errorbar(
                [number] if own.times is None else own.times,
                values,
                np.abs(limits - values),
                fmt=_MARKERS[number // len(SERIES) % len(_MARKERS)] + "-",
                color=SERIES[number % len(SERIES)],
                label=plain_text(own.name),
                markersize=3,
                linewidth=1,
            )
        resolved = describe_unknown(result.volume, unknown)["resolved"]
        titles = {None: f"{unknown} fixed", False: "unresolved", True: "bars: 90 % intervals"}
        axes.set_title(titles[resolved], fontsize=8)
        axes.set_ylabel(f"{kind.capitalize()} (%)")
        if rates[0].times is None:
            axes.set(xticks=[], xlim=(-1, len(rates)))
            continue
        axes.xaxis.set_major_locator(locator := AutoDateLocator(minticks=3, maxticks=6))
        axes.xaxis.set_major_formatter(ConciseDateFormatter(locator))
        if injection is not None and axes is panels[0]:
            _draw_injection(axes, injection, rates[0])
    title = "synthetic" if result.volume.synthetic else None
    handles = panels[0].get_legend_handles_labels()
    figure.legend(*handles, loc="outside right upper", frameon=False, title=title)
    return panels


def _draw_injection(axes: Axes, injection: Injection, rates: CrackRates) -> None:
    assert rates.times is not None
    if injection.times[-1] < rates.times[0] or injection.times[0] > rates.times[-1]:
        return
    twin, rows = axes.twinx(), thinned(len(injection))
    rate = 1e3 * injection.rate_m3_s[rows]
    twin.fill_between(injection.times[rows], rate, color=MUTED, alpha=0.25, lw=0, step="post")
    twin.set(ylabel="Injection (L/s)", ylim=(0, None))
    axes.set_zorder(twin.get_zorder() + 1)
    axes.patch.set_visible(False)


def draw_fit(figure: Figure, result: CrackResult) -> None:
    """Where the cells lie among velocities, and their residuals beside the stated errors."""
    fields = {name: np.asarray(own).ravel() for name, own in result.volume.fields.items()}
    rows = np.flatnonzero(np.isfinite(fields["fit_status"]))
    rows = rows[thinned(len(rows), 5000)]
    crossed, *histograms = figure.subplots(1, 3, width_ratios=(3, 2, 2))
    vp, vs = (
        fields[f"{wave}_predicted_m_s"][rows] + fields[f"{wave}_residual_m_s"][rows]
        for wave in ("vp", "vs")
    )
    lost = fields["fit_status"][rows] == OUT_OF_REACH
    dots = crossed.scatter(vp[~lost], vs[~lost], 3, fields["length_m"][rows][~lost], cmap="plasma")
    if lost.any():
        crossed.scatter(vp[lost], vs[lost], 8, MUTED, marker="x", lw=0.6, label="out of reach")
        crossed.legend(frameon=False, loc="upper left")
    crossed.set(xlabel="Measured Vp (m/s)", ylabel="Measured Vs (m/s)")
    figure.colorbar(dots, ax=crossed, label="Length (m)")
    errors = problem_for(result.parameters).errors
    for axes, wave, error in zip(histograms, ("vp", "vs"), errors, strict=True):
        residuals = fields[f"{wave}_residual_m_s"][rows]
        reach = max(3 * error, float(np.quantile(np.abs(residuals), 0.99)))
        axes.hist(residuals, np.linspace(-reach, reach, 42), color=SERIES[0])
        axes.axvspan(-error, error, color=SERIES[1], alpha=0.2, lw=0, zorder=0)
        axes.set(xlabel=f"{wave.capitalize()} residual (m/s)", yticks=[])
        axes.set_title("band: stated error", fontsize=8)
    if result.volume.synthetic:
        crossed.set_title("synthetic", fontsize=8)


def draw_cell(figure: Figure, cell: CellMisfit, title: str) -> None:
    """χ² over length and each other unknown, with its 95 % contour and the answer."""
    panels = figure.subplots(1, 3)
    for axes, (name, (others, misfit)) in zip(panels, cell.surfaces.items(), strict=True):
        label, unit, size = SHOWN[name]
        rise = np.maximum(misfit - cell.least, 0)
        picture = axes.pcolormesh(
            cell.lengths, others / size, np.clip(rise, 0.1, 1e3), shading="gouraud",
            cmap="viridis", norm="log", vmin=0.1, vmax=1e3,
        )  # fmt: skip
        if np.nanmin(rise) < _CHI_SQUARE_95 < np.nanmax(rise):
            axes.contour(cell.lengths, others / size, rise, [_CHI_SQUARE_95], colors="white")
        answer = cell.values["length_m"], cell.values[FIELD_OF[name]] / size
        axes.plot(*answer, "+", color=SERIES[1], markersize=9, mew=2, clip_on=False)
        held = "" if f"{name}_resolution" in cell.values else ", fixed"
        axes.set(xlabel="Length (m)", ylabel=f"{label.split()[0]} ({unit}){held}")
        axes.set_yscale("log" if name == "aperture" else "linear")
    figure.colorbar(picture, ax=panels, label="Δχ²; line: 95 %")
    figure.suptitle(plain_text(title), fontsize=8)


def draw_sensitivity(figure: Figure, study: SensitivityStudy, velocities: bool = False) -> None:
    """The paper's Fig. B1, lengths; or its Fig. B2, Vp as measured and as each case predicts."""
    maps = {case.name: case.length_map for case in study.cases if case.group != "unknowns"}
    if velocities:
        maps = {case.name: case.vp_map for case in study.cases if case.group == "unknowns"}
        maps = {"Measured": study.measured_vp_map} | maps
    low, high = np.nanquantile(list(maps.values()), [0.01, 0.99])
    grid, panels = study.level, figure.subplots(1, len(maps), sharex=True, sharey=True)
    unit = "°" if grid.in_degrees else "m"
    for axes, (name, values) in zip(panels, maps.items(), strict=True):
        picture = axes.pcolormesh(grid.east, grid.north, values, cmap="plasma", vmin=low, vmax=high)
        axes.set_title(name, fontsize=8)
        axes.set_xlabel(f"Grid east ({unit})")
        axes.locator_params(nbins=3)
    panels[0].set_ylabel(f"Grid north ({unit})")
    figure.colorbar(picture, ax=panels, label="Vp (m/s)" if velocities else "Length (m)")
    where = f"Survey {study.step + 1}, at a depth of {grid.depth[0]:g} m"
    figure.suptitle(where + " (synthetic)" * study.synthetic, fontsize=8)
