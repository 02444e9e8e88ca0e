"""A volume cut along a fracture, and its figure."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from fracscope.core._plotting import MUTED, plain_text
from fracscope.core.data._arrays import Floats
from fracscope.core.data._fracture import Fracture
from fracscope.core.data._report import titled
from fracscope.core.data._well import Well
from fracscope.core.volumes._slices import FieldView, Plane


@dataclass(frozen=True, eq=False)
class FractureCut:
    """Places are metres along strike and down dip from the fracture's centre.

    `values` has a row for each of `down_dip`, and is NaN where the view hides the field.
    """

    view: FieldView
    fracture: Fracture
    along_strike: Floats
    down_dip: Floats
    values: Floats
    # The outline's edges (n, 2, 2), and where each well passes through the plane.
    outline: Floats
    piercings: tuple[tuple[str, float, float], ...]


def cut_along(view: FieldView, fracture: Fracture, wells: Sequence[Well] = ()) -> FractureCut:
    """The field on the fracture's plane, as far as it is known. It follows a curved fracture."""
    fracture = fracture.in_frame(view.frame)
    plane = Plane.dipping(fracture.strike_deg, fracture.dip_deg, fracture.centre)
    axes = np.array([plane.second, plane.first]).T
    points = view.points_on(plane)
    places, corners = (points - plane.point) @ axes, (fracture.vertices - plane.point) @ axes
    if fracture.curved:
        from scipy.interpolate import griddata

        heights = (fracture.vertices - plane.point) @ plane.normal
        within, beyond = (griddata(corners, heights, places, way) for way in ("linear", "nearest"))
        points = points + np.where(np.isnan(within), beyond, within)[..., None] * plane.normal
    piercings = []
    for well in wells:
        path = well.frame.convert(well.path()[1], view.frame) - plane.point
        above = path @ plane.normal
        for piece in np.flatnonzero((above[:-1] > 0) != (above[1:] > 0)):
            part = above[piece] / (above[piece] - above[piece + 1])
            along, down = (path[piece] + part * (path[piece + 1] - path[piece])) @ axes
            piercings.append((well.name, float(along), float(down)))
    lines = places[0, :, 0], places[:, 0, 1]
    outline = corners[fracture.border]
    return FractureCut(view, fracture, *lines, view.at(points), outline, tuple(piercings))


def draw_cut(figure: Figure, cut: FractureCut, limits: tuple[float, float]) -> None:
    """The strike points right, and the dip down. Hidden rock is grey."""
    figure.set_layout_engine("compressed")  # or the colour bar pulls the square picture aside
    axes, quantity, fracture = figure.subplots(), cut.view.quantity, cut.fracture
    colours = "coolwarm" if limits[0] == -limits[1] else "plasma"
    mesh = axes.pcolormesh(
        cut.along_strike, cut.down_dip, cut.values, cmap=colours, clim=limits, rasterized=True
    )
    axes.add_collection(LineCollection(list(cut.outline), color="black", lw=1, ls="--"))
    rows, columns = np.nonzero(np.isfinite(cut.values))
    known = np.column_stack([cut.along_strike[columns], cut.down_dip[rows]])
    shown = np.vstack([known, *cut.outline])
    (left, top), (right, bottom) = shown.min(axis=0), shown.max(axis=0)
    for name, along, down in cut.piercings:
        if left <= along <= right and top <= down <= bottom:
            axes.plot(along, down, "o", color="white", mec="black", ms=5)
            # Above and below by turns, since wells often lie side by side.
            side = 1 - 2 * (len(axes.texts) % 2)
            axes.annotate(
                plain_text(name[:24]), (along, down), (0, 7 * side), textcoords="offset points",
                color="black", size=7, ha="center", va="center", clip_on=True,
            )  # fmt: skip
    axes.set(xlim=(left, right), ylim=(bottom, top), aspect="equal", facecolor=MUTED)
    axes.set_xlabel(f"Along strike, towards {fracture.strike_deg:.0f}° (m)")
    axes.set_ylabel(f"Down dip, at {fracture.dip_deg:.0f}° (m)")
    name = titled(fracture.name[:30], cut.view.volume.synthetic)
    axes.set_title(plain_text(f"Along {name}; dark grey is unlit or outside"), size=8)
    figure.colorbar(mesh, ax=axes, label=plain_text(quantity.title), pad=0.05)
