"""Between the user's coordinates and metres from an origin."""

from dataclasses import dataclass
from functools import cache, lru_cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from fracscope.core._errors import InputError
from fracscope.core.data._arrays import Floats

WGS84 = "EPSG:4326"


@dataclass(frozen=True)
class Location:
    """East and north in metres, or longitude and latitude if `geographic`; depth in metres."""

    x: float
    y: float
    depth: float
    geographic: bool = False

    def __post_init__(self) -> None:
        if not np.all(np.abs([self.x, self.y, self.depth]) < 1e9):
            raise InputError("A location needs three finite coordinates, in metres or degrees.")
        if self.geographic and (abs(self.y) > 90 or abs(self.x) > 360):
            raise InputError(
                f"Longitude {self.x:g}, latitude {self.y:g} is not on the globe; "
                "give degrees, longitude first."
            )


@dataclass(frozen=True)
class Frame:
    """A CRS (None for a local grid) and an origin in it, in metres or degrees.

    Scene positions are depth, north, east in metres; north and east count from the origin, so
    that they survive the graphics card's single precision. Longitude and latitude are projected
    equidistantly about the origin.
    """

    crs: str | None = None
    origin: tuple[float, float] = (0.0, 0.0)

    def __post_init__(self) -> None:
        if self.crs is not None:
            load_crs(self.crs)

    @classmethod
    def around(cls, x: Floats, y: Floats, crs: str | None = None) -> "Frame":
        """A frame with a round origin amid the given coordinates."""
        if crs is None or not load_crs(crs).is_geographic:
            return cls(crs, (round(float(np.median(x)), -2), round(float(np.median(y)), -2)))
        # Unwrapped about one of the points, in case they straddle the date line.
        unwrapped = (x - x[0] + 180) % 360 - 180 + x[0]
        return cls(crs, (round(float(np.median(unwrapped)), 3), round(float(np.median(y)), 3)))

    @property
    def geographic(self) -> bool:
        return self.crs is not None and bool(load_crs(self.crs).is_geographic)

    @property
    def north(self) -> str:
        """Which north azimuths are measured from."""
        return "true" if self.geographic else "grid"

    @property
    def labels(self) -> tuple[str, str, str]:
        if self.geographic:
            return "Longitude (°)", "Latitude (°)", "Depth (m)"
        return "East (m)", "North (m)", "Depth (m)"

    def to_scene(self, x: ArrayLike, y: ArrayLike, depth: ArrayLike) -> Floats:
        """Scene positions, shape (..., 3), of the user's coordinates."""
        x, y, depth = np.broadcast_arrays(*(np.asarray(v, dtype=float) for v in (x, y, depth)))
        if self.geographic:
            east, north = _local_projection(self.origin)(x, y)
        else:
            east, north = x - self.origin[0], y - self.origin[1]
        return np.stack([depth, north, east], axis=-1)

    def to_user(self, positions: Floats) -> tuple[Floats, Floats, Floats]:
        """The user's x, y and depth of scene positions."""
        depth, north, east = np.moveaxis(positions, -1, 0)
        if not self.geographic:
            return east + self.origin[0], north + self.origin[1], depth
        lon, lat = _local_projection(self.origin)(east, north, inverse=True)
        return (lon - self.origin[0] + 180) % 360 - 180 + self.origin[0], lat, depth

    def locate(self, location: Location) -> Floats:
        """The scene position of a location."""
        x, y = location.x, location.y
        if self.geographic and not location.geographic:
            raise InputError(
                "The catalog is in longitude and latitude, but the location is in metres; give "
                "it in degrees (--source-lonlat), or name its projected CRS (--crs)."
            )
        if location.geographic and not self.geographic:
            if self.crs is None:
                raise InputError(
                    "The catalog is on a local grid, but the location is in degrees; give it as "
                    "east and north (--source), or name the grid's CRS (--crs)."
                )
            x, y = reproject(x, y, WGS84, self.crs)
        return self.to_scene(x, y, location.depth)

    def location_of(self, position: Floats) -> Location:
        x, y, depth = self.to_user(position)
        return Location(float(x), float(y), float(depth), self.geographic)

    def describe(self, position: Floats) -> str:
        """A scene position in the user's coordinates."""
        x, y, depth = self.to_user(position)
        if self.geographic:
            return f"lon {x:.6f}°, lat {y:.6f}°, depth {depth:.1f} m"
        return f"east {x:.1f} m, north {y:.1f} m, depth {depth:.1f} m"

    def ranges(self, positions: Floats) -> dict[str, Any]:
        """The extent of scene positions in the user's coordinates, for a summary."""
        names = ("lon_range", "lat_range") if self.geographic else ("east_range_m", "north_range_m")
        limits = [[float(values.min()), float(values.max())] for values in self.to_user(positions)]
        return dict(zip((*names, "depth_range_m"), limits, strict=True)) | {"crs": self.crs}

    def convert(self, positions: Floats, target: "Frame") -> Floats:
        """Scene positions of this frame in another. A grid with no CRS is taken as the other's."""
        if target == self:
            return positions
        x, y, depth = self.to_user(positions)
        if self.crs and target.crs:
            x, y = reproject(x, y, self.crs, target.crs)
        elif self.geographic != target.geographic:
            raise InputError(
                "Longitude and latitude cannot be combined with a grid that has no CRS; "
                "name the grid's CRS when you open it (--crs)."
            )
        return target.to_scene(x, y, depth)


@cache
def load_crs(name: str) -> Any:
    import pyproj

    try:
        crs = pyproj.CRS.from_user_input(name)
    except pyproj.exceptions.CRSError as error:
        raise InputError(f"{name!r} is not a known CRS; give one such as EPSG:32632.") from error
    if not (crs.is_geographic or crs.is_projected):
        raise InputError(f"{name} is no map CRS; give a geographic or a projected one.")
    return crs


def metres_per_unit(crs: str) -> float:
    """The length of a projected CRS's own unit; 1 for a geographic one."""
    loaded = load_crs(crs)
    return 1.0 if loaded.is_geographic else float(loaded.axis_info[0].unit_conversion_factor)


def reproject(x: Any, y: Any, source: str, target: str) -> tuple[Any, Any]:
    """Coordinates, in metres or degrees, from one CRS to another."""
    if source == target:
        return x, y
    transformer = _transformer(source, target)
    x, y = transformer.transform(x / metres_per_unit(source), y / metres_per_unit(source))
    if not (np.isfinite(x).all() and np.isfinite(y).all()):
        raise InputError(f"Some coordinates lie outside {target}; check the CRS.")
    return x * metres_per_unit(target), y * metres_per_unit(target)


@lru_cache(64)
def _transformer(source: str, target: str) -> Any:
    import pyproj

    return pyproj.Transformer.from_crs(load_crs(source), load_crs(target), always_xy=True)


@lru_cache(64)
def _local_projection(origin: tuple[float, float]) -> Any:
    import pyproj

    return pyproj.Proj(proj="aeqd", lon_0=origin[0], lat_0=origin[1], ellps="WGS84")
