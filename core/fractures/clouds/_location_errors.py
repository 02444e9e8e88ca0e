"""Location errors from a catalog's columns, as covariances. Each is taken as one sigma."""

import re
from dataclasses import dataclass

import numpy as np

from fracscope.core.data._arrays import Floats, Indices
from fracscope.core.data._catalog import Catalog

_WORDS = ("e", "er", "err", "error", "sig", "sigma", "std", "sd", "unc", "uncertainty")
_DIRECTIONS = {
    "depth": ("z", "depth", "dep", "v", "vertical", "vert"),
    "north": ("y", "north", "northing"),
    "east": ("x", "east", "easting"),
    "horizontal": ("h", "horizontal", "horiz", "xy"),
}
_METRES_IN = {"m": 1.0, "km": 1000.0, "ft": 0.3048}
# The Hypo programs and the USGS write these in km, and do not say so.
_IN_KM = frozenset({"erh", "erz", "eh", "horizontalerror", "deptherror"})
_ELLIPSOID = tuple(f"{part}{axis}" for axis in "123" for part in ("azi", "dip", "sig"))


@dataclass(frozen=True, eq=False)
class LocationErrors:
    """For each event, three vectors (depth, north, east) whose outer products sum to its
    covariance. `source` names the columns."""

    axes: Floats
    source: str

    def summed(self, weights: Floats) -> Floats:
        vectors = self.axes.reshape(-1, 3)
        return (vectors.T * np.repeat(weights, 3)) @ vectors

    def variances_along(self, direction: Floats) -> Floats:
        parts = (self.axes.reshape(-1, 3) @ direction).reshape(-1, 3)
        return np.einsum("nk,nk->n", parts, parts)


def location_errors(catalog: Catalog, rows: Indices) -> LocationErrors | None:
    """The errors of some events, if the catalog has them in all three directions."""
    headers = {re.sub("[^a-z0-9]", "", header.lower()): header for header in catalog.columns}
    return _from_ellipsoids(catalog, rows, headers) or _from_directions(catalog, rows, headers)


def _from_ellipsoids(
    catalog: Catalog, rows: Indices, headers: dict[str, str]
) -> LocationErrors | None:
    if not set(_ELLIPSOID) <= set(headers):
        return None
    table = np.column_stack([_numbers(catalog, headers[name], rows) for name in _ELLIPSOID])
    azimuth, dip, size = table.reshape(-1, 3, 3).transpose(2, 0, 1)
    known = np.isfinite(table).all(axis=1) & (size > 0).all(axis=1)
    if not known.any():
        return None
    azimuth, dip = np.radians(azimuth), np.radians(dip)
    units = [np.sin(dip), np.cos(dip) * np.cos(azimuth), np.cos(dip) * np.sin(azimuth)]
    axes = np.stack(units, axis=-1) * size[..., None]
    by_size = np.flatnonzero(known)[np.argsort(size[known].sum(axis=1))]
    axes[~known] = axes[by_size[len(by_size) // 2]]
    return LocationErrors(axes, "azi, dip and sig 1 to 3 (m)")


def _from_directions(
    catalog: Catalog, rows: Indices, headers: dict[str, str]
) -> LocationErrors | None:
    found = {name: _column_for(name, headers) for name in _DIRECTIONS}
    across = ("north", "east") if found["north"] and found["east"] else ("horizontal",) * 2
    columns = [column for name in ("depth", *across) if (column := found[name])]
    if len(columns) < 3:
        return None
    # EZ is in metres beside hypoDD's EX and EY, and in km beside EH.
    if not columns[0][1] and columns[1][1] in _METRES_IN:
        columns[0] = columns[0][0], columns[1][1]
    axes, labels = np.zeros((len(rows), 3, 3)), {}
    for axis, (header, stated) in enumerate(columns):
        unit = stated or ("km" if _is_in_km(columns[1][0]) else "m")
        sizes = _numbers(catalog, header, rows) * _METRES_IN[unit]
        known = np.isfinite(sizes) & (sizes > 0)
        if not known.any():
            return None
        axes[:, axis, axis] = (
            sizes if known.all() else np.where(known, sizes, np.median(sizes[known]))
        )
        labels[header] = f"{header} ({unit})"
    return LocationErrors(axes, ", ".join(sorted(labels.values())))


def _is_in_km(header: str) -> bool:
    return header.lower() in _IN_KM


def _column_for(direction: str, headers: dict[str, str]) -> tuple[str, str] | None:
    """A header such as err_x or Depth error (km), and the unit that it states, if any."""
    names, words = "|".join(_DIRECTIONS[direction]), "|".join(_WORDS)
    pattern = f"(?:(?:{words})(?:{names})|(?:{names})(?:{words}))(m|km|ft)?"
    for plain, header in headers.items():
        if match := re.fullmatch(pattern, plain):
            return header, match[1] or ""
    return None


def _numbers(catalog: Catalog, header: str, rows: Indices) -> Floats:
    values = catalog.columns[header][rows]
    if values.dtype.kind in "fiu":
        return values.astype(float)
    import pandas as pd

    return np.asarray(pd.to_numeric(values, errors="coerce"), dtype=float)
