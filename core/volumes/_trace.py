"""A vertical section along the line in which a fracture crosses it, and its figure."""

from dataclasses import dataclass

import numpy as np
from matplotlib.figure import Figure

from fracscope.core._errors import InputError
from fracscope.core._plotting import MUTED, SERIES, plain_text
from fracscope.core.data._arrays import Floats
from fracscope.core.data._fracture import Fracture
from fracscope.core.data._report import titled
from fracscope.core.volumes._slices import FieldView

_SAMPLES = 400


@dataclass(frozen=True, eq=False)
class FractureTrace:
    """`distances` are metres down the line from the fracture's centre, and `ends` its own."""

    view: FieldView
    fracture: Fracture
    distances: Floats
    values: Floats
    ends: tuple[float, float]


def trace_along(view: FieldView, fracture: Fracture) -> FractureTrace:
    """The field where the fracture's mean plane meets a volume that is one node thick."""
    fracture, grid = fracture.in_frame(view.frame), view.volume.grid
    top = grid.frame.convert(grid.positions(slice(0, 1)).reshape(-1, 3)[[0, -1]], view.frame)
    across = np.cross([1.0, 0, 0], top[1] - top[0])
    across /= np.linalg.norm(across)
    down = np.cross(fracture.normal, across)
    if (sine := np.linalg.norm(down)) < 0.05:
        raise InputError(f"{fracture.name} lies along the section; choose one that crosses it.")
    down *= np.copysign(1 / sine, down[0])
    planes = np.array([across, fracture.normal, down])
    middle = np.linalg.solve(planes, [across @ top[0], *(planes[1:] @ fracture.centre)])
    ends = (fracture.vertices - middle) @ down
    distances = np.linspace(-1.5, 1.5, _SAMPLES) * np.ptp(ends)
    values = view.at(middle + distances[:, None] * down)
    return FractureTrace(view, fracture, distances, values, (float(ends.min()), float(ends.max())))


def draw_trace(figure: Figure, trace: FractureTrace) -> None:
    axes = figure.subplots()
    axes.axvspan(*trace.ends, color=MUTED, alpha=0.3, lw=0)
    axes.plot(trace.distances, trace.values, color=SERIES[0])
    axes.set_xlabel("Down the fracture's trace, from its centre (m)")
    axes.set_ylabel(plain_text(trace.view.quantity.title))
    name = titled(trace.fracture.name[:30], trace.view.volume.synthetic)
    axes.set_title(plain_text(f"Along {name}, whose extent is shaded"), size=8)
