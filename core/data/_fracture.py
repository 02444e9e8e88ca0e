"""A picked fracture: a flat polygon, or a triangulated surface with its mean plane."""

import dataclasses
from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np

from fracscope.core._errors import InputError
from fracscope.core.data._angles import (
    TO_DEPTH_NORTH_EAST,
    TO_NORTH_EAST_DOWN,
    azimuth_and_plunge,
    direction,
)
from fracscope.core.data._arrays import Floats, Indices
from fracscope.core.data._catalog import Catalog
from fracscope.core.data._frame import Frame

Origin = Literal["events", "points", "tracked", "log", "imported"]
_DISC_CORNERS = 24
# Every side is tested against every other.
_MOST_CORNERS = 3000
_CROSSED = "The outline crosses itself; move the corner back."


def pole_of(strike_deg: float, dip_deg: float) -> Floats:
    """A plane's downward unit normal, as depth, north, east. It dips to the right of its strike."""
    return direction(strike_deg - 90, 90 - dip_deg)[TO_DEPTH_NORTH_EAST]


def strike_and_dip(normal: Floats) -> tuple[float, float]:
    """Of either normal. A level plane strikes north, and an upright one under 180°."""
    azimuth, plunge = azimuth_and_plunge(normal[TO_NORTH_EAST_DOWN])
    if plunge > 90 - 1e-7:
        return 0.0, 0.0
    return round(azimuth + 90, 9) % (180 if plunge < 1e-7 else 360), 90 - plunge


def plane_axes(normal: Floats) -> Floats:
    """Unit vectors along strike and down dip, one a row."""
    strike, dip = strike_and_dip(normal)
    return np.array([direction(strike, 0), direction(strike + 90, dip)])[:, TO_DEPTH_NORTH_EAST]


@dataclass(frozen=True, eq=False, kw_only=True)
class Fracture:
    """Positions and the unit `normal` are depth, north, east in `frame`.

    `faces` index `vertices` in threes. A plane's vertices are its outline in order; a `curved`
    one has any. `thickness_m` holds 95 % of the members, or is a sheet's width at half height, and
    `cone_deg` is the normal's 95 % cone; either is NaN if unknown. `members` index `catalog`.
    `points` are those that were clicked, and `sticks` numbers the stick of each.
    """

    name: str = "Fracture"
    frame: Frame = field(repr=False)
    centre: Floats
    normal: Floats
    vertices: Floats = field(repr=False)
    faces: Indices = field(repr=False)
    origin: Origin
    curved: bool = False
    thickness_m: float = np.nan
    cone_deg: float = np.nan
    catalog: Catalog | None = field(default=None, repr=False)
    members: Indices = field(default_factory=lambda: np.empty(0, np.intp), repr=False)
    points: Floats = field(default_factory=lambda: np.empty((0, 3)), repr=False)
    sticks: Indices = field(default_factory=lambda: np.empty(0, np.intp), repr=False)
    # Of a pick from an image log.
    well: str = ""
    measured_depth_m: float = np.nan
    aperture_m: float = np.nan
    set_name: str = ""
    note: str = ""
    colour: str = ""
    visible: bool = True
    # Found by a search, and not yet accepted.
    proposed: bool = False
    synthetic: bool = False

    def __post_init__(self) -> None:
        _require_geometry(self.normal, self.vertices, self.centre[None])
        faces = self.faces
        if not (faces.size and faces.shape[1:] == (3,)) or not (
            0 <= faces.min() <= faces.max() < len(self.vertices)
        ):
            raise InputError("A fracture needs faces, each of three of its vertices.")

    @classmethod
    def flat(cls, frame: Frame, normal: Floats, outline: Floats, **details: Any) -> "Fracture":
        """A plane from the corners of its outline, in order."""
        _require_geometry(normal, outline)
        faces = triangulate((outline - outline[0]) @ plane_axes(normal).T)
        areas = triangle_areas(outline, faces)
        if not areas.sum() > 1e-10 * np.sum(np.ptp(outline, axis=0) ** 2):
            raise InputError("The outline has no area; move a corner.")
        details.setdefault("centre", areas @ outline[faces].mean(axis=1) / areas.sum())
        return cls(frame=frame, normal=normal, vertices=outline, faces=faces, **details)

    @classmethod
    def disc(
        cls, frame: Frame, centre: Floats, normal: Floats, radius: float, **details: Any
    ) -> "Fracture":
        """A regular polygon with the area of the disc."""
        if not 0 < radius < np.inf:
            raise InputError(f"A disc cannot have a radius of {radius:g} m; give one above zero.")
        step = 2 * np.pi / _DISC_CORNERS
        turns, reach = step * np.arange(_DISC_CORNERS), radius * np.sqrt(step / np.sin(step))
        outline = centre + reach * np.column_stack([np.cos(turns), np.sin(turns)]) @ plane_axes(
            normal
        )
        faces = _fan(_DISC_CORNERS)
        return cls(
            frame=frame, centre=centre, normal=normal, vertices=outline, faces=faces, **details
        )

    @property
    def strike_deg(self) -> float:
        return strike_and_dip(self.normal)[0]

    @property
    def dip_deg(self) -> float:
        return strike_and_dip(self.normal)[1]

    @property
    def dip_direction_deg(self) -> float:
        return (self.strike_deg + 90) % 360

    @property
    def area_m2(self) -> float:
        return float(triangle_areas(self.vertices, self.faces).sum())

    @property
    def border(self) -> Indices:
        """The edges of the outline, as pairs of vertices."""
        edges = np.sort(self.faces[:, [0, 1, 1, 2, 2, 0]].reshape(-1, 2), axis=1)
        distinct, counts = np.unique(edges, axis=0, return_counts=True)
        return distinct[counts == 1]

    def but(self, **changes: Any) -> "Fracture":
        return dataclasses.replace(self, **changes)

    def in_frame(self, frame: Frame) -> "Fracture":
        if frame == self.frame:
            return self
        places = {
            name: self.frame.convert(getattr(self, name), frame)
            for name in ("centre", "vertices", "points")
        }
        normal = self.normal
        if self.frame.crs and frame.crs:  # two grids' norths differ
            tips = self.frame.convert(self.centre + plane_axes(normal), frame)
            normal = np.cross(*(tips - places["centre"]))
            normal /= np.copysign(np.linalg.norm(normal), normal @ self.normal)
        return self.but(frame=frame, normal=normal, **places)


def triangle_areas(vertices: Floats, faces: Indices) -> Floats:
    first, second, third = vertices[faces].swapaxes(0, 1)
    return np.linalg.norm(np.cross(second - first, third - first), axis=1) / 2


def triangulate(corners: Floats) -> Indices:
    """Triangles that fill a simple polygon in two dimensions, by clipping its ears."""
    count, ahead = len(corners), np.roll(corners, -1, axis=0)
    if count > _MOST_CORNERS:
        raise InputError(f"The outline has {count:,} corners; thin it to {_MOST_CORNERS:,}.")
    # Corners in a line turn by rounding error, either way.
    slack = 1e-11 * np.sum(np.ptp(corners, axis=0) ** 2)
    sides = _turn(corners[:, None], ahead[:, None], corners)
    left_of, right_of = sides > slack, sides < -slack
    straddles = left_of & np.roll(right_of, -1, axis=1) | right_of & np.roll(left_of, -1, axis=1)
    if np.any(straddles & straddles.T):
        raise InputError(_CROSSED)
    fan = sides[1:-1, 0]
    sense = np.copysign(1, fan.sum())
    if np.all(sense * fan >= -slack):
        return _fan(count)
    left, faces = list(range(count)), []
    while len(left) > 2:
        rest = corners[left]
        for place in range(len(left)):
            ear = [left[place - 2], left[place - 1], left[place]]
            a, b, c = corners[ear]
            if (turn := sense * _turn(a, b, c)) < -slack:
                continue
            inner = sense * np.array([_turn(a, b, rest), _turn(b, c, rest), _turn(c, a, rest)])
            # A corner on the cut spoils an ear too. The ear's own corners lie on two sides.
            spoils = np.all(inner >= -slack, axis=0) & (np.sum(inner > slack, axis=0) > 1)
            if turn <= slack or not spoils.any():
                faces.append(ear)
                del left[place - 1]
                break
        else:
            raise InputError(_CROSSED)
    return np.array(faces, dtype=np.intp)


def _fan(count: int) -> Indices:
    return (np.outer(np.arange(count - 2), [0, 1, 1]) + np.arange(3)).astype(np.intp)


def _turn(a: Floats, b: Floats, c: Floats) -> Floats:
    u, v = b - a, c - a
    return u[..., 0] * v[..., 1] - u[..., 1] * v[..., 0]


def _require_geometry(normal: Floats, vertices: Floats, *more: Floats) -> None:
    if len(vertices) < 3:
        raise InputError("A fracture needs an outline of at least three corners.")
    usable = (p.shape[1:] == (3,) and np.isfinite(p).all() for p in (normal[None], vertices, *more))
    if not (all(usable) and abs(np.linalg.norm(normal) - 1) < 1e-6):
        raise InputError("A fracture needs finite coordinates and a unit normal.")
