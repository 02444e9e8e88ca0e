"""Two fields side by side: on a plane, along a path, and node against node."""

from dataclasses import dataclass

import numpy as np

from fracscope.core._errors import InputError
from fracscope.core._progress import Progress, no_progress
from fracscope.core.data._arrays import Floats
from fracscope.core.data._region import Region
from fracscope.core.data._well import Well
from fracscope.core.volumes._derived import are_alike
from fracscope.core.volumes._slices import FieldView, Plane

_PROFILE_POINTS, _MOST_NODES = 600, 200_000


@dataclass(frozen=True, eq=False)
class Samples:
    """Both fields at the same scene positions. A profile says how far `along` it each lies."""

    views: tuple[FieldView, FieldView]
    positions: Floats
    first: Floats
    second: Floats
    along: Floats | None = None
    along_title: str = ""

    @property
    def alike(self) -> bool:
        return are_alike(self.views[0].field, self.views[1].field)

    def columns(self) -> dict[str, Floats]:
        """A table in the user's coordinates."""
        frame = self.views[0].frame
        names = ("longitude", "latitude") if frame.geographic else ("east_m", "north_m")
        table = {} if self.along is None else {"along_m": self.along}
        table |= dict(zip((*names, "depth_m"), frame.to_user(self.positions), strict=True))
        first, second = (view.field for view in self.views)
        return table | {f"first_{first}": self.first, f"second_{second}": self.second}


Pair = tuple[FieldView, FieldView]


def on_plane(views: Pair, plane: Plane, progress: Progress = no_progress) -> Samples:
    points = views[0].points_on(plane)
    return Samples(views, points, views[0].at(points, progress), views[1].at(points, progress))


def along_line(views: Pair, ends: Floats, progress: Progress = no_progress) -> Samples:
    length = float(np.linalg.norm(ends[1] - ends[0]))
    if not length:
        raise InputError("The profile's two ends are the same point; move one.")
    along = np.linspace(0, length, _PROFILE_POINTS)
    points = np.linspace(ends[0], ends[1], _PROFILE_POINTS)
    first, second = (view.at(points, progress) for view in views)
    return Samples(views, points, first, second, along, "Distance along the line (m)")


def along_well(views: Pair, well: Well, progress: Progress = no_progress) -> Samples:
    along = np.linspace(well.measured_depths[0], well.measured_depths[-1], _PROFILE_POINTS)
    points = well.frame.convert(well.at(along), views[0].frame)
    first, second = (view.at(points, progress) for view in views)
    return Samples(views, points, first, second, along, f"Measured depth on {well.title} (m)")


def at_nodes(views: Pair, region: Region | None, progress: Progress = no_progress) -> Samples:
    """At the first volume's nodes in a region where both are known; of many, a fixed sample."""
    grid, frame = views[0].volume.grid, views[0].frame
    count = int(np.prod(grid.shape))
    chosen = np.sort(np.random.default_rng(0).choice(count, min(count, _MOST_NODES), replace=False))
    indices = np.unravel_index(chosen, grid.shape)
    nodes = np.column_stack([axis[along] for axis, along in zip(grid.axes, indices, strict=True)])
    points = grid.frame.convert(grid.place(nodes), frame)
    if region is not None:
        points = points[region.covers(points, frame)]
    first, second = (view.at(points, progress) for view in views)
    known = np.isfinite(first) & np.isfinite(second)
    if not known.any():
        raise InputError(
            "The two volumes have no unmasked node in common"
            + ("; check their origins." if region is None else " in the region; widen or clear it.")
        )
    return Samples(views, points[known], first[known], second[known])


def agreement(samples: Samples) -> dict[str, float]:
    """The correlation and, for like fields, the mean and RMS of first less second."""
    first, second = samples.first, samples.second
    varies = len(first) > 2 and np.ptp(first) > 0 and np.ptp(second) > 0
    figures = {"correlation": float(np.corrcoef(first, second)[0, 1]) if varies else np.nan}
    if samples.alike:
        gap = first - second
        figures |= {"mean": float(gap.mean()), "rms": float(np.sqrt(np.mean(gap**2)))}
    return figures
