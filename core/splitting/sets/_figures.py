"""The figure by which a fitted fracture set is judged."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from fracscope.core._plotting import MUTED, SERIES, thinned
from fracscope.core.data._arrays import Floats, Indices
from fracscope.core.splitting.sets._result import FractureSetFit

_MOST_BARS = 300


def draw_fit(figure: Figure, fit: FractureSetFit) -> None:
    """The misfit, the fast directions on a net of the rays, and the delays against the model's."""
    surface, net, delays = figure.subplots(1, 3, width_ratios=[1.3, 1, 1])
    _draw_misfit(surface, fit)
    _draw_net(net, fit, thinned(fit.rays_used, _MOST_BARS))
    _draw_delays(delays, fit, thinned(fit.rays_used))


def _draw_misfit(axes: Axes, fit: FractureSetFit) -> None:
    mesh = axes.pcolormesh(fit.strikes_deg, fit.densities, fit.misfit, rasterized=True)
    axes.figure.colorbar(mesh, ax=axes, label="Misfit for a ray", pad=0.02)
    axes.errorbar(
        fit.strike_deg,
        fit.density,
        xerr=np.ptp(fit.strike_interval_deg) / 2,
        yerr=np.abs(np.subtract(fit.density_interval, fit.density))[:, None],
        color="white",
        lw=1,
        capsize=2,
    )
    axes.set(xlabel="Strike (°)", ylabel="Crack density", xticks=fit.strikes_deg[::45])
    axes.set(xlim=fit.strikes_deg[[0, -1]], ylim=fit.densities[[0, -1]])


def _bars(rising: Floats, fast: Floats, lengths: Floats) -> list[Floats]:
    """Each polarisation as a bar through its ray's point on an upper-hemisphere stereonet."""

    def project(vectors: Floats) -> Floats:
        return vectors[:, [1, 0]] / (1 - vectors[:, 2:])

    along = project(rising + 1e-4 * fast) - project(rising)
    along *= lengths[:, None] / np.maximum(np.linalg.norm(along, axis=1, keepdims=True), 1e-300)
    return list(np.stack([project(rising) - along, project(rising) + along], axis=1))


def _draw_net(axes: Axes, fit: FractureSetFit, rows: Indices) -> None:
    rising = np.where(fit.directions[:, 2:] > 0, -fit.directions, fit.directions)[rows]
    steepest = np.degrees(np.arccos(min(np.abs(rising[:, 2]).min(), 1)))
    edge_deg = 15 * np.clip(np.ceil(steepest / 15), 1, 6)
    edge, turn = np.tan(np.radians(edge_deg) / 2), np.linspace(0, 2 * np.pi, 121)
    axes.plot(edge * np.sin(turn), edge * np.cos(turn), color=MUTED, lw=0.8)
    usual = np.quantile(fit.relative_delays, 0.9) or 1.0
    for fast, delays, colour, name, side in (
        (fit.predicted_fast_vectors, fit.predicted_delays, SERIES[1], "model", "right"),
        (fit.fast_vectors, fit.relative_delays, SERIES[0], "measured", "left"),
    ):
        lengths = 0.1 * edge * np.minimum(delays[rows] / usual, 1.5)
        axes.add_collection(LineCollection(_bars(rising, fast[rows], lengths), color=colour, lw=1))
        axes.text(side == "right", 0, name, color=colour, ha=side, transform=axes.transAxes)
    reach = 1.15 * edge
    axes.set(xlim=(-reach, reach), ylim=(-1.15 * reach, reach), aspect="equal")
    axes.set_title(f"Rays to {edge_deg:.0f}°, north up", fontsize="medium")
    axes.set_axis_off()


def _draw_delays(axes: Axes, fit: FractureSetFit, rows: Indices) -> None:
    points = 100 * np.array([fit.predicted_delays, fit.relative_delays])[:, rows]
    for chosen, colour in ((fit.outliers[rows], MUTED), (~fit.outliers[rows], SERIES[0])):
        axes.plot(*points[:, chosen], ".", ms=4, mew=0, color=colour, rasterized=True)
    axes.axline((0, 0), slope=1, color=SERIES[1], lw=1)
    axes.set(xlabel="Model's delay (% of time)", ylabel="Measured (%); outliers grey")
    axes.set(xlim=(0, None), ylim=(0, None))
