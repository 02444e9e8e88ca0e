"""A cloud of located events."""

import dataclasses
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from fracscope.core._errors import InputError
from fracscope.core.data._arrays import Floats, Indices, Mask, Times
from fracscope.core.data._frame import Frame
from fracscope.core.data._report import ReadReport, titled
from fracscope.core.data._times import TIME_TYPE, format_time


@dataclass(frozen=True, eq=False)
class Catalog:
    """Events with a time and a place. `positions` are depth, north, east in metres in `frame`."""

    name: str
    frame: Frame
    positions: Floats = field(repr=False)
    times: Times = field(repr=False)
    magnitudes: Floats = field(repr=False)
    columns: Mapping[str, NDArray[Any]] = field(default_factory=dict, repr=False)
    synthetic: bool = False
    report: ReadReport = field(default_factory=ReadReport, repr=False)

    def __post_init__(self) -> None:
        count = len(self.times)
        lengths = {len(values) for values in (self.magnitudes, *self.columns.values())}
        if self.positions.shape != (count, 3) or lengths != {count}:
            raise InputError("A catalog's times, coordinates and columns must be equally long.")
        if not np.isfinite(self.positions).all() or np.isnat(self.times).any():
            raise InputError("Every event needs a time and a location; leave out those without.")
        # Layers and analyses share this array, and none may move an event.
        self.positions.flags.writeable = False

    @classmethod
    def from_arrays(
        cls,
        times: ArrayLike,
        x: ArrayLike,
        y: ArrayLike,
        depth: ArrayLike,
        *,
        magnitudes: ArrayLike | None = None,
        crs: str | None = None,
        name: str = "events",
        synthetic: bool = False,
    ) -> "Catalog":
        """Events from UTC times and east, north, depth in metres (or degrees, as `crs` says)."""
        moments = np.asarray(times, dtype=TIME_TYPE)
        x, y, depth = (np.asarray(values, dtype=float) for values in (x, y, depth))
        if (
            moments.ndim != 1
            or not moments.size
            or {x.shape, y.shape, depth.shape} != {moments.shape}
        ):
            raise InputError("A catalog needs equally long lists of times and coordinates.")
        frame = Frame.around(np.nan_to_num(x), np.nan_to_num(y), crs)
        sizes = np.full(len(x), np.nan) if magnitudes is None else np.asarray(magnitudes, float)
        return cls(name, frame, frame.to_scene(x, y, depth), moments, sizes, synthetic=synthetic)

    def __len__(self) -> int:
        return len(self.times)

    @property
    def title(self) -> str:
        return titled(self.name, self.synthetic)

    def take(self, which: Mask | Indices) -> "Catalog":
        """The events picked by a mask or by indices."""
        return dataclasses.replace(
            self,
            positions=self.positions[which],
            times=self.times[which],
            magnitudes=self.magnitudes[which],
            columns={name: values[which] for name, values in self.columns.items()},
        )

    def in_frame(self, frame: Frame) -> "Catalog":
        positions = self.frame.convert(self.positions, frame)
        return dataclasses.replace(self, frame=frame, positions=positions)

    def summary(self) -> dict[str, Any]:
        """What `fracscope info` prints."""
        depths, sizes = self.positions[:, 0], self.magnitudes[np.isfinite(self.magnitudes)]
        return {
            "kind": "events",
            "count": len(self),
            "first_time": format_time(self.times.min()),
            "last_time": format_time(self.times.max()),
            "depth_range_m": [float(depths.min()), float(depths.max())],
            "magnitude_range": [float(sizes.min()), float(sizes.max())] if len(sizes) else None,
            "wild": int(wild_locations(self.positions).sum()),
            "crs": self.frame.crs,
            "synthetic": self.synthetic,
            "extra_columns": list(self.columns),
            **self.report.to_json(),
        }


def wild_locations(positions: Floats) -> Mask:
    """Events more than five times as far from the cloud's middle as nine in ten are."""
    if len(positions) < 20:
        return np.zeros(len(positions), dtype=bool)
    distances = np.linalg.norm(positions - np.median(positions, axis=0), axis=1)
    usual = np.quantile(distances, 0.9)
    return (distances > 5 * usual) & (usual > 0)
