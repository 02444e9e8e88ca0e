"""The linearised energy and its fit, as in the paper's Fig. 4."""

import numpy as np
from matplotlib.figure import Figure

from fracscope.core._plotting import MUTED, SERIES, evenly_picked, plain_text, time_unit
from fracscope.core.coda.scattering._result import ScatteringResult
from fracscope.core.coda.scattering._summary import length_text

_SHIFT = 3


def draw_energy(figure: Figure, result: ScatteringResult) -> None:
    """Of many sensors, a few from the nearest to the farthest, each below the one before."""
    axes, times, power = figure.subplots(), result.times_s, result.parameters.dimensions / 2
    end = min(times[-1], 1.15 * result.fitted_s[1])
    unit, size = time_unit(end)
    order = np.argsort(result.distances_m, kind="stable")
    shown = order[evenly_picked(len(order), len(SERIES))]
    at, span, noisy = times / size, [], False
    for place, (colour, sensor) in enumerate(zip(SERIES, shown, strict=False)):
        used = result.used[sensor]
        with np.errstate(divide="ignore"):
            seen, model, noise = (
                np.log(own[sensor] * times**power)
                for own in (result.energy, result.model, result.noise)
            )
        top = model[used].max() + _SHIFT * place
        label = f"{plain_text(result.sensors[sensor])}, {length_text(result.distances_m[sensor])}"
        axes.plot(at, seen - top, color=colour, linewidth=0.6, alpha=0.3)
        axes.plot(at[used], seen[used] - top, color=colour, linewidth=0.8, label=label)
        ink = axes.xaxis.label.get_color()
        axes.plot(at[used], model[used] - top, "--", color=ink, linewidth=1.1, zorder=3)
        # Noise far below its own coda would cross the next sensor's.
        near = used & (noise > model - _SHIFT / 2)
        axes.plot(at, np.where(near, noise - top, np.nan), ":", color=colour, linewidth=0.9)
        noisy |= bool(near.any())
        span += [seen[used].min() - top, seen[used].max() - top]
    path = result.mean_free_path_m
    fit = f"Fit, l = {length_text(path.value)}" if path.resolved else "Fit, l not resolved"
    axes.plot([], [], "--", color=axes.xaxis.label.get_color(), label=fit)
    if noisy:
        axes.plot([], [], ":", color=MUTED, label="Noise")
    axes.set(
        xlim=(0, end / size),
        ylim=(min(span) - 2, max(span) + 0.5),
        xlabel=f"Time from the source ({unit})",
        ylabel=(r"$\ln(W\,t^{3/2})$" if power > 1 else r"$\ln(W\,t)$") + ", shifted",
    )
    some = f"; {len(shown)} of {len(order)} sensors" * (len(shown) < len(order))
    axes.set_title(plain_text(result.series.title) + some, fontsize=8, loc="left")
    axes.legend(loc="center left", bbox_to_anchor=(1, 0.5), frameon=False)
