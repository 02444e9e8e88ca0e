"""The figures by which a tie and a simulation are judged."""

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from fracscope.core._plotting import MUTED, SERIES
from fracscope.core.data._arrays import Floats
from fracscope.core.data._log import DENSITY, LABELS
from fracscope.core.reflection.logs._log_figures import DEPTH_LABEL
from fracscope.core.reflection.logs._simulation import SimulatedLogs
from fracscope.core.reflection.logs._tie import WellTie


def draw_tie(figure: Figure, tie: WellTie) -> None:
    """The paper's Fig. 5, with the log's times shifted, and the correlation at each shift."""
    grid, found = figure.add_gridspec(1, 5, width_ratios=(2, 2, 2, 3, 3)), tie.match
    panels = [figure.add_subplot(grid[0])]
    panels += [figure.add_subplot(grid[column], sharey=panels[0]) for column in (1, 2, 3)]
    curves = {"Vp (m/s)": tie.vp_m_s, "Density (kg/m³)": tie.density_kg_m3}
    shifted = tie.log_times_s + found.shift_s
    for axes, (label, values) in zip(panels, curves.items(), strict=False):
        axes.plot(values, shifted, color=SERIES[1], linewidth=0.7)
        axes.set_xlabel(label)
        _two_ticks(axes)
    sums = np.histogram(shifted, tie.times_s, weights=tie.reflectivity)[0]
    middles = (tie.times_s[1:] + tie.times_s[:-1]) / 2
    panels[2].hlines(middles, 0, 1e3 * sums, color=SERIES[1], linewidth=1)
    panels[2].set_xlabel("Reflectivity (‰)")
    _two_ticks(panels[2])
    covered = np.isfinite(tie.synthetic_trace)
    pair = {"Trace": tie.trace, "Synthetic": tie.synthetic_trace}
    for place, values, colour in zip((0, 2), pair.values(), SERIES, strict=False):
        scaled = values / (np.abs(values[covered]).max(initial=0) or 1)
        _wiggle(panels[3], place, scaled, tie.times_s, colour)
    panels[3].set_xticks([0, 2], list(pair))
    panels[3].set_xlabel("synthetic data" * tie.synthetic)
    for axes in panels[1:]:
        axes.tick_params(labelleft=False)
    panels[0].set(ylim=tie.times_s[[-1, 0]], ylabel="Two-way time (s)")
    axes = figure.add_subplot(grid[4])
    axes.axhline(0, color=MUTED, linewidth=0.5)
    axes.axvspan(*1e3 * np.array(found.shift_interval_s), color=SERIES[1], alpha=0.4, linewidth=0)
    axes.plot(1e3 * found.shifts_s, found.correlations, color=SERIES[0], linewidth=1)
    axes.plot(1e3 * found.shift_s, found.correlation, "o", color=SERIES[1], markersize=4)
    axes.set(xlabel="Shift (ms)", ylabel="Correlation", ylim=(-1.05, 1.05))


def draw_simulated_logs(figure: Figure, result: SimulatedLogs) -> None:
    """The logs of the paper's Figs 10 to 13, and the misfit of every crack density."""
    names, depths = result.host.names, result.measured_depths
    *panels, misfit = figure.subplots(1, len(names) + 1)
    margin = 0.6 * (result.bottom_m - result.top_m)
    shown = (depths > result.top_m - margin) & (depths < result.bottom_m + margin)
    for column, (axes, name) in enumerate(zip(panels, names, strict=True)):
        axes.plot(
            result.observed[shown, column], depths[shown], color=MUTED, lw=1.6, label="logged"
        )
        for label, colour, model in zip(*_styles(result), result.simulated, strict=True):
            axes.plot(model[:, column], depths, color=colour, linewidth=0.6, label=label)
        axes.set_xlabel(f"{LABELS[name]} ({'kg/m³' if name == DENSITY else 'm/s'})")
        axes.set_ylim(result.bottom_m + margin, result.top_m - margin)
        _two_ticks(axes)
        if column:
            axes.sharey(panels[0])
            axes.tick_params(labelleft=False)
    panels[0].set_ylabel(DEPTH_LABEL)
    fit = result.fit
    misfit.axvspan(*fit.interval, color=SERIES[1], alpha=0.4, linewidth=0)
    misfit.axhline(fit.limit, color=MUTED, linewidth=0.7, linestyle="--")
    misfit.plot(fit.crack_densities, fit.misfits, color=SERIES[0], linewidth=1)
    misfit.set_yscale("symlog", linthresh=1)
    misfit.set(xlabel="Crack density", ylabel="Misfit χ²", ylim=(0, None))
    _legend(figure, panels[0], result)


def draw_gathers(figure: Figure, result: SimulatedLogs) -> None:
    """The gathers of the paper's Figs 10 to 13, all on one scale."""
    angles = result.angles_deg
    scale = 0.9 * (angles[1] - angles[0]) / np.abs(result.gathers).max()
    for axes, pair in zip(_model_panels(figure, result), result.gathers, strict=True):
        for turn, word, colour, gather in zip(
            (0, 90), ("along", "across"), SERIES, pair, strict=False
        ):
            lines = axes.plot((angles[:, None] + scale * gather).T, 1e3 * result.times_s, lw=0.9)
            for line in lines:
                line.set_color(colour)
            lines[0].set_label(f"{word}, {(result.strike_deg + turn) % 180:.0f}°")
        axes.set(xlabel="Incidence (°)", xlim=(angles[0] - 5, angles[-1] + 5))
    _legend(figure, axes, result, "Strike")


def draw_azimuths(figure: Figure, result: SimulatedLogs) -> None:
    """The paper's Fig. 14."""
    *panels, curves = _model_panels(figure, result, spare=1)
    azimuths, times = result.azimuths_deg, 1e3 * result.times_s
    scale = 1.5 * (azimuths[1] - azimuths[0]) / np.abs(result.azimuth_gathers).max()
    models = zip(panels, *_styles(result), result.azimuth_gathers, result.amplitudes, strict=True)
    for axes, label, colour, gather, amplitudes in models:
        axes.plot((azimuths[:, None] + scale * gather).T, times, color=colour, linewidth=0.6)
        axes.axhline(times[result.trough], color=MUTED, linewidth=0.7)
        axes.set(xlabel="Azimuth (°)", xticks=(0, 90, 180))
        curves.plot(azimuths, 1e3 * amplitudes, color=colour, label=label)
    curves.axvline(result.strike_deg % 180, color=MUTED, linewidth=0.7, linestyle="--")
    curves.set(xlabel="Azimuth (°)", xticks=(0, 90, 180), ylabel="Amplitude (‰)")
    curves.set_title(f"At {result.incidence_deg:g}°; dashed: strike", fontsize=8)


def _model_panels(figure: Figure, result: SimulatedLogs, spare: int = 0) -> list[Axes]:
    count = len(result.crack_densities)
    widths = [2] * count + [3] * spare
    panels = list(figure.subplots(1, len(widths), squeeze=False, width_ratios=widths)[0])
    for axes, crack_density in zip(panels, result.crack_densities, strict=False):
        axes.set_title(f"Cracks: {crack_density:g}", fontsize=8)
        axes.set_ylim(1e3 * result.times_s[[-1, 0]])
        axes.tick_params(labelleft=axes is panels[0])
    panels[0].set_ylabel("Time from the top (ms)")
    return panels


def _styles(result: SimulatedLogs) -> tuple[list[str], Floats]:
    shades = np.linspace(0.35, 0.88, len(result.crack_densities))
    return [f"{value:g}" for value in result.crack_densities], colormaps["plasma"](shades)


def _legend(
    figure: Figure, axes: Axes, result: SimulatedLogs, title: str = "Crack density"
) -> None:
    title += "\n(synthetic)" * result.synthetic
    handles = axes.get_legend_handles_labels()
    figure.legend(*handles, loc="outside right upper", frameon=False, title=title, handlelength=1)


def _two_ticks(axes: Axes) -> None:
    """A narrow track has room for no more."""
    low, high = axes.get_xlim()
    digits = -int(np.floor(np.log10((high - low) / 2.5)))
    axes.set_xticks(np.round(low + (high - low) * np.array([0.2, 0.8]), digits))
    axes.ticklabel_format(useOffset=False)


def _wiggle(axes: Axes, place: float, values: Floats, times: Floats, colour: str) -> None:
    axes.plot(place + values, times, color=colour, linewidth=1)
    axes.fill_betweenx(
        times, place, place + values, where=(values > 0).tolist(), color=colour, alpha=0.6,
        interpolate=True, linewidth=0,
    )  # fmt: skip
