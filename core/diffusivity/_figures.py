"""The figures by which a fit is judged."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter

from fracscope.core._plotting import MUTED, SERIES, plain_text, thinned
from fracscope.core.data._arrays import Floats
from fracscope.core.data._catalog import wild_locations
from fracscope.core.data._injection import Injection
from fracscope.core.data._times import display_time, readable_unit, seconds_since
from fracscope.core.diffusivity._fronts import back_front, scaled_cloud, triggering_front
from fracscope.core.diffusivity._result import DiffusivityResult

_COMPASS = {"east": "E", "west": "W", "north": "N", "south": "S"}
_VALUE_NAMES = ("smallest", "middle", "largest")


class DistanceTimePlot:
    """The r–t plot. Its attributes let a window link it to the scene."""

    def __init__(
        self, figure: Figure, result: DiffusivityResult, injection: Injection | None = None
    ) -> None:
        catalog, parameters = result.catalog, result.parameters
        self.source = catalog.frame.locate(parameters.source)
        elapsed = seconds_since(catalog.times, parameters.start)
        # Room for what follows the fitted events, but not for years of aftermath.
        span = min(elapsed.max(), 2.5 * elapsed[result.used].max())
        unit, self.seconds_per_unit = readable_unit(span)
        distances = np.linalg.norm(catalog.positions - self.source, axis=1)
        self.points = np.column_stack([elapsed / self.seconds_per_unit, distances])
        in_span = np.flatnonzero((elapsed >= -0.02 * span) & (elapsed <= span))
        self.drawn = in_span[thinned(len(in_span))]

        self.axes = axes = figure.add_subplot()
        used = result.used[self.drawn]
        for rows, colour, label in ((~used, MUTED, "not used"), (used, SERIES[0], None)):
            if rows.any():
                dots = self.points[self.drawn[rows]].T
                axes.plot(*dots, ".", ms=2, mew=0, color=colour, label=label, rasterized=True)
        self._draw_fronts(result, span)
        tame = self.drawn[~wild_locations(catalog.positions[self.drawn])]
        front = triggering_front(result.diffusivity_m2_s, elapsed[result.used].max())
        axes.set_ylim(0, 1.1 * max(np.quantile(distances[tame], 0.999), float(front)))
        axes.set_xlim(-0.02 * span / self.seconds_per_unit, 1.01 * span / self.seconds_per_unit)
        axes.set_xlabel(f"Time since {display_time(parameters.start)} UTC ({unit})")
        axes.set_ylabel("Distance (m)")
        if injection is not None:
            self._draw_rate(injection, parameters.start)
        figure.legend(loc="outside right upper", frameon=False, markerscale=4, title=_title(result))

    def _draw_fronts(self, result: DiffusivityResult, span: float) -> None:
        axes, parameters, scalar = self.axes, result.parameters, result.diffusivity_m2_s
        times = span * np.linspace(0, 1, 300) ** 2
        shown = times / self.seconds_per_unit
        label = f"front √(4πDt)\nD = {scalar:.3g} m²/s"
        axes.plot(shown, triggering_front(scalar, times), color=SERIES[1], label=label)
        low, high = (triggering_front(limit, times) for limit in result.diffusivity_interval_m2_s)
        axes.fill_between(shown, low, high, color=SERIES[1], alpha=0.25, lw=0)
        if parameters.shut_in is None:
            return
        shut_in = float(seconds_since(parameters.shut_in, parameters.start))
        if shut_in < span:
            times = shut_in + (span - shut_in) * np.linspace(1e-3, 1, 200) ** 2
            fitted = result.back_front_m2_s
            label = "back front, same D" if fitted is None else f"back front\nD = {fitted:.3g} m²/s"
            radii = back_front(scalar if fitted is None else fitted, times, shut_in)
            axes.plot(times / self.seconds_per_unit, radii, "--", color=SERIES[3], label=label)

    def _draw_rate(self, injection: Injection, start: np.datetime64) -> None:
        times = seconds_since(injection.times, start) / self.seconds_per_unit
        first, last = np.searchsorted(times, self.axes.get_xlim())
        rows = slice(max(first - 1, 0), last + 1, max((last - first) // 20_000, 1))
        rates = 1e3 * injection.rate_m3_s[rows]
        twin = self.axes.twinx()
        twin.plot(times[rows], rates, color=SERIES[2], lw=1, label="injection rate")
        twin.set_ylabel("Rate (L/s)")
        twin.set_ylim(bottom=min(rates.min(), 0))
        # The events' axes stay on top, to receive the mouse.
        self.axes.set_zorder(twin.get_zorder() + 1)
        self.axes.patch.set_visible(False)


def draw_scaled_cloud(figure: Figure, result: DiffusivityResult) -> None:
    """The scaled cloud on its three principal planes, with the ellipsoid's outline."""
    catalog, parameters = result.catalog, result.parameters
    events = catalog.take(np.flatnonzero(result.used)[thinned(result.events_used)])
    offsets = events.positions - catalog.frame.locate(parameters.source)
    values, vectors = np.linalg.eigh(result.tensor_m2_s)
    cloud = vectors.T @ scaled_cloud(offsets, seconds_since(events.times, parameters.start))
    turn, radii = np.linspace(0, 2 * np.pi, 120), np.sqrt(values)
    for axes, (across, up) in zip(figure.subplots(1, 3), ((2, 1), (2, 0), (1, 0)), strict=True):
        axes.plot(cloud[across], cloud[up], ".", ms=1.5, mew=0, color=SERIES[0], rasterized=True)
        axes.plot(radii[across] * np.cos(turn), radii[up] * np.sin(turn), color=SERIES[1])
        axes.set(xlim=1.4 * radii[2] * np.array([-1, 1]), ylim=1.5 * radii[1] * np.array([-1, 1]))
        axes.set(xlabel=f"{_VALUE_NAMES[across]} (m/√s)", ylabel=f"{_VALUE_NAMES[up]} (m/√s)")
        axes.set_aspect("equal")
    figure.suptitle(_title(result, 60), fontsize="medium")


def draw_sensitivity(figure: Figure, result: DiffusivityResult) -> None:
    """Each refit's values, against bands for the sampling intervals."""
    factors = ("share", "source", "start", "method")
    groups = [[row for row in result.sensitivity if row.factor == factor] for factor in factors]
    panels = figure.subplots(1, 4, sharey=True, width_ratios=[7, 7, 3.5, 2])
    intervals = [result.diffusivity_interval_m2_s, *result.principal_interval_m2_s]
    names, colours = ("scalar", *_VALUE_NAMES), (SERIES[1], SERIES[3], SERIES[2], SERIES[0])
    for axes, factor, rows in zip(panels, factors, groups, strict=True):
        values = np.array([(row.diffusivity_m2_s, *row.principal_m2_s) for row in rows]).T
        for name, colour, series, band in zip(names, colours, values, intervals, strict=True):
            label = name if factor == "share" else None
            axes.plot(series, "o-" if label else "o", ms=4, color=colour, label=label)
            if np.isfinite(band[1]):
                axes.axhspan(*band, color=colour, alpha=0.3, lw=0)
        _label_changes(axes, factor, [row.change for row in rows], values)
    panels[0].set(yscale="log", ylabel="D (m²/s)")
    panels[0].yaxis.set_major_locator(LogLocator(subs=(1, 3)))
    panels[0].yaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
    panels[0].yaxis.set_minor_formatter(NullFormatter())
    figure.legend(loc="outside right upper", frameon=False, title=_title(result))


def _label_changes(axes: Axes, factor: str, changes: list[str], values: Floats) -> None:
    amount = changes[0].rpartition(" ")[0]
    words = [change.split()[-1] for change in changes]
    words = [_COMPASS.get(word, word) for word in words]
    axes.set_xticks(range(len(changes)), words, size="small")
    axes.set(xlabel=f"{factor}, {amount}" if amount else factor, xlim=(-0.6, len(changes) - 0.4))
    if np.isnan(values[1:]).all():
        axes.text(0.5, 0.05, "no\ntensor", ha="center", transform=axes.transAxes)


def _title(result: DiffusivityResult, width: int = 16) -> str:
    name = result.catalog.name
    name = name if len(name) <= width else name[: width - 1] + "…"
    labelled = result.catalog.synthetic and "synthetic" not in name.lower()
    return plain_text(name + (" " if width > 16 else "\n").join(["", "(synthetic)"]) * labelled)
