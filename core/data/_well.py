"""A well's path."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from fracscope.core._errors import InputError
from fracscope.core.data._arrays import Floats
from fracscope.core.data._frame import Frame, Location
from fracscope.core.data._report import ReadReport, titled

_ARC_STEP_DEG = 0.5


@dataclass(frozen=True, eq=False)
class Well:
    """Survey stations: ascending measured depths, and positions as depth, north, east in `frame`.

    With unit `tangents` the path between stations is a circular arc; without, a straight line.
    `open_holes` are pairs of measured depths.
    """

    name: str
    frame: Frame
    measured_depths: Floats = field(repr=False)
    positions: Floats = field(repr=False)
    tangents: Floats | None = field(default=None, repr=False)
    open_holes: tuple[tuple[float, float], ...] = ()
    synthetic: bool = False
    report: ReadReport = field(default_factory=ReadReport, repr=False)

    def __post_init__(self) -> None:
        depths = self.measured_depths
        if len(depths) < 2 or self.positions.shape != (len(depths), 3):
            raise InputError("A well needs at least two stations, each with a position.")
        if not (np.isfinite(self.positions).all() and np.all(np.diff(depths) > 0)):
            raise InputError("A well's measured depths must ascend, and its positions be known.")
        if (tangents := self.tangents) is not None and not (
            tangents.shape == self.positions.shape
            and np.allclose(np.linalg.norm(tangents, axis=1), 1, atol=1e-4)
        ):
            raise InputError("A well's tangents must be unit vectors, one for each station.")
        for top, bottom in self.open_holes:
            self._require_on_path(np.array([top, bottom]))
            if top >= bottom:
                raise InputError("The open hole ends before it begins; swap its depths.")

    @property
    def title(self) -> str:
        return titled(self.name, self.synthetic)

    def at(self, measured_depths: ArrayLike) -> Floats:
        """Scene positions (..., 3) in the well's frame."""
        wanted, known = np.asarray(measured_depths, dtype=float), self.measured_depths
        self._require_on_path(wanted)
        above = np.clip(np.searchsorted(known, wanted, side="right") - 1, 0, len(known) - 2)
        length = (known[above + 1] - known[above])[..., None]
        part = (wanted - known[above])[..., None] / length
        if self.tangents is None:
            return self.positions[above] * (1 - part) + self.positions[above + 1] * part
        first, last = self.tangents[above], self.tangents[above + 1]
        turn = doglegs(first, last)[..., None] / np.pi
        blend = (1 - part) * np.sinc((1 - part) * turn) * first + part * np.sinc(part * turn) * last
        return self.positions[above] + arc_step(first, blend / np.sinc(turn), part * length)

    def location_at(self, measured_depth: float) -> Location:
        """A point on the well in the user's coordinates, such as an injection source."""
        return self.frame.location_of(self.at(measured_depth))

    def path(self, top: float | None = None, bottom: float | None = None) -> tuple[Floats, Floats]:
        """Measured depths and positions between which straight lines follow the well closely."""
        known = self.measured_depths
        top, bottom = known[0] if top is None else top, known[-1] if bottom is None else bottom
        if top > bottom:
            raise InputError("The section ends before it begins; swap its depths.")
        if self.tangents is not None:
            turns = np.degrees(doglegs(self.tangents[:-1], self.tangents[1:]))
            counts = np.cumsum([0, *(turns // _ARC_STEP_DEG + 1)])
            known = np.interp(np.arange(counts[-1] + 1), counts, known)
        depths = np.concatenate([[top], known[(known > top) & (known < bottom)], [bottom]])
        return depths, self.at(depths)

    def summary(self) -> dict[str, Any]:
        """What `fracscope info` prints."""
        head, toe = (np.array(self.frame.to_user(end)).tolist() for end in self.positions[[0, -1]])
        return {
            "kind": "well",
            "count": len(self.measured_depths),
            "name": self.name,
            "measured_depth_range_m": self.measured_depths[[0, -1]].tolist(),
            "head": head,
            "toe": toe,
            "open_holes_m": [list(section) for section in self.open_holes],
            **self.frame.ranges(self.positions),
            "synthetic": self.synthetic,
            **self.report.to_json(),
        }

    def _require_on_path(self, depths: Floats) -> None:
        first, last = self.measured_depths[[0, -1]]
        off = ~((depths >= first - 1e-6) & (depths <= last + 1e-6))
        if off.any():
            raise InputError(
                f"The measured depth {depths[off][0]:g} m is not on {self.name}; give one "
                f"between {first:g} and {last:g} m."
            )


@dataclass(frozen=True, eq=False)
class Wells:
    """The wells of one file."""

    name: str
    wells: tuple[Well, ...]
    synthetic: bool = False
    report: ReadReport = field(default_factory=ReadReport, repr=False)

    def __post_init__(self) -> None:
        if not self.wells:
            raise InputError("A set of wells needs at least one well.")

    @property
    def title(self) -> str:
        return titled(self.name, self.synthetic)

    def summary(self) -> dict[str, Any]:
        """What `fracscope info` prints. For a single well, it is that well's summary."""
        each = [well.summary() for well in self.wells]
        if len(each) == 1:
            return each[0]
        frame = self.wells[0].frame
        positions = np.vstack([well.frame.convert(well.positions, frame) for well in self.wells])
        own = ("name", "count", "measured_depth_range_m", "head", "toe", "open_holes_m")
        return {
            "kind": "well",
            "count": len(positions),
            "name": self.name,
            "wells": [{key: summary[key] for key in own} for summary in each],
            **frame.ranges(positions),
            "synthetic": self.synthetic,
            **self.report.to_json(),
        }


def arc_step(first: Floats, last: Floats, length: Floats) -> Floats:
    """Minimum curvature: the chord of an arc between two unit tangents. `length` is (..., 1)."""
    half = doglegs(first, last)[..., None] / 2
    return length / 2 * (first + last) * np.sinc(half / np.pi) / np.cos(half)


def doglegs(first: Floats, last: Floats) -> Floats:
    """The angles between unit tangents, in radians."""
    return 2 * np.arcsin(np.minimum(np.linalg.norm(last - first, axis=-1) / 2, 1))
