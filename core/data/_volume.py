"""Fields on a 3D grid, at one time or several."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from fracscope.core._errors import InputError
from fracscope.core._progress import Progress, no_progress
from fracscope.core.data._arrays import Floats, Times
from fracscope.core.data._frame import Frame
from fracscope.core.data._grid import Grid
from fracscope.core.data._quantities import quantity_of
from fracscope.core.data._report import ReadReport, titled
from fracscope.core.data._sampling import sample
from fracscope.core.data._times import format_time


@dataclass(frozen=True, eq=False)
class Volume:
    """`fields` are SI arrays ordered (time,) depth, north, east, with NaN where masked.

    The nodes stay as the file had them; `sample` brings the values into any frame. A volume too
    large for memory holds Dask arrays. In a time-lapse volume, every field has a time axis.
    """

    name: str
    grid: Grid = field(repr=False)
    fields: Mapping[str, Any] = field(repr=False)
    times: Times | None = field(default=None, repr=False)
    synthetic: bool = False
    report: ReadReport = field(default_factory=ReadReport, repr=False)
    # The file's node counts, if padding was trimmed; and the nodes that were masked, by reason.
    file_shape: tuple[int, int, int] | None = field(default=None, repr=False)
    masked: Mapping[str, int] = field(default_factory=dict, repr=False)
    # The files that it was merged from, which an export must not replace.
    sources: tuple[Path, ...] = field(default=(), repr=False)

    def __post_init__(self) -> None:
        if not self.fields or any(values.shape != self.shape for values in self.fields.values()):
            raise InputError(f"A volume needs fields with the shape of its grid, {self.shape}.")
        if self.times is not None and not np.all(self.times[1:] > self.times[:-1]):
            raise InputError("A time-lapse volume's times must ascend.")

    @property
    def frame(self) -> Frame:
        return self.grid.frame

    @property
    def shape(self) -> tuple[int, ...]:
        return self.grid.shape if self.times is None else (len(self.times), *self.grid.shape)

    @property
    def title(self) -> str:
        return titled(self.name, self.synthetic)

    @property
    def is_lazy(self) -> bool:
        return not all(isinstance(values, np.ndarray) for values in self.fields.values())

    def step_at(self, time: np.datetime64 | None) -> int:
        """The last survey at or before a time, or else the first. None means the last of all."""
        if self.times is None:
            return 0
        if time is None:
            return len(self.times) - 1
        return max(int(np.searchsorted(self.times, time, side="right")) - 1, 0)

    def values(self, name: str, step: int = 0) -> Any:
        """One field of one survey."""
        if name not in self.fields:
            raise InputError(f"{self.name} has no {name}; choose from {', '.join(self.fields)}.")
        return self.fields[name] if self.times is None else self.fields[name][step]

    def sample(
        self,
        name: str,
        positions: Floats,
        frame: Frame,
        step: int = 0,
        *,
        nearest: bool = False,
        progress: Progress = no_progress,
    ) -> Floats:
        """A field at scene positions (..., 3) of any frame; NaN outside and where masked."""
        coordinates = self.grid.coordinates_of(positions.reshape(-1, 3), frame)
        nearest |= quantity_of(name).scale == "cyclic"  # a mean across the wrap would be false
        found = sample(self.values(name, step), self.grid, coordinates, nearest, progress)
        return found.reshape(positions.shape[:-1])

    def summary(self) -> dict[str, Any]:
        """What `fracscope info` prints. It reads a lazy volume through once."""
        shape = (*self.shape[:-3], *(self.file_shape or self.grid.shape))
        return {
            "kind": "volume",
            "count": int(np.prod(shape)),
            "shape": list(shape),
            **({} if shape == self.shape else {"kept_shape": list(self.shape)}),
            "masked": dict(self.masked),
            "fields": {name: _statistics(values) for name, values in self.fields.items()},
            "times": None if self.times is None else [format_time(time) for time in self.times],
            "spacing_m": [None if np.isnan(step) else float(step) for step in self.grid.spacing],
            **self.frame.ranges(self.grid.lattice()),
            "synthetic": self.synthetic,
            **self.report.to_json(),
        }


def survey_count(volume: Volume) -> int:
    return 1 if volume.times is None else len(volume.times)


def _statistics(values: Any) -> dict[str, Any]:
    known = np.isfinite(values)
    found = (
        known.sum(),
        np.where(known, values, np.inf).min(),
        np.where(known, values, -np.inf).max(),
    )
    if not isinstance(values, np.ndarray):
        import dask

        found = dask.compute(*found)
    valid, low, high = int(found[0]), float(found[1]), float(found[2])
    return {"min": low if valid else None, "max": high if valid else None, "valid": valid}
