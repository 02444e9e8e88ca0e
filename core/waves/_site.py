"""The box in which waves are computed, with the rock and the sensors on its axes."""

import dataclasses
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import ndimage

from fracscope.core._errors import InputError
from fracscope.core._files import require_memory
from fracscope.core.data._arrays import Floats
from fracscope.core.data._grid import Grid
from fracscope.core.data._shots import Shots
from fracscope.core.data._volume import Volume
from fracscope.core.waves._names import CONSTANTS, FIELD_OF
from fracscope.core.waves._parameters import WaveParameters
from fracscope.core.waves._rock import ANISOTROPY, AXIS, Rock, acoustic, require_sound, speeds

_DENSITY = 2700.0
_REQUIRED = ("c11", "c22", "c33", "c12", "c13", "c23")


@dataclass(frozen=True, eq=False)
class Site:
    """`rock` is on `grid`, whose nodes may be uneven. A section runs along the grid's east."""

    grid: Grid
    rock: Rock
    # Of the box that is computed, along the grid's axes.
    corners: Floats
    # For each trace: its length, and how near it runs to a face of the box.
    offsets: Floats
    clearances: Floats
    warnings: tuple[str, ...]

    @property
    def varying(self) -> int:
        """How many of the rock's properties are arrays."""
        return sum(np.ndim(values) > 0 for values in self.rock.values())


def site_of(
    shots: Shots,
    model: Volume | None,
    parameters: WaveParameters,
    peak_hz: float,
    shear: bool = True,
) -> Site:
    sensors, warnings = np.vstack([shots.sources, shots.receivers]), list[str]()
    if model is None:
        rock = _completed({}, parameters, shear, warnings)
        margin = speeds(rock)[1] / peak_hz if parameters.margin is None else parameters.margin
        grid = _about(shots, sensors, margin, parameters.section)
    else:
        grid, fields = _cropped(shots, sensors, model, parameters, warnings)
        rock = _completed(fields, parameters, shear, warnings)
    if grid.shape[1] == 1:
        aside = np.abs(grid.coordinates_of(sensors, shots.frame)[:, 1] - grid.north[0]).max()
        if aside > speeds(rock)[1] / peak_hz / 4:
            warnings.append(f"Sensors up to {aside:.3g} m off the section were moved onto it.")
    corners = np.array([(axis[0], axis[-1]) for axis in grid.axes]).T
    if model is not None and parameters.margin is not None:
        # Whole cells of the model are kept, unless they are larger than the margin.
        along, reach = grid.coordinates_of(sensors, shots.frame), 2 * parameters.margin
        corners = np.clip([along.min(axis=0) - reach, along.max(axis=0) + reach], *corners)
    middles = (shots.sources[shots.source_of] + shots.receivers[shots.receiver_of]) / 2
    gaps = np.abs(grid.coordinates_of(middles, shots.frame) - corners[:, None]).min(axis=0)
    clearances = gaps[:, np.array(grid.shape) > 1].min(axis=1)
    return Site(grid, rock, corners, shots.offsets_m, clearances, tuple(warnings))


def _about(shots: Shots, sensors: Floats, margin: float, section: bool) -> Grid:
    """A grid of the corners of the box, or the vertical plane, about the sensors."""
    rotation, plan = 0.0, sensors[:, 1:] - sensors[:, 1:].mean(axis=0)
    if section and plan.any():
        north, east = np.linalg.eigh(plan.T @ plan)[1][:, 1]
        rotation = float(np.degrees(np.arctan2(east, north)) % 180 - 90)
    origin = np.zeros(1)
    places = Grid(shots.frame, origin, origin, origin, False, rotation)
    along = places.coordinates_of(sensors, shots.frame).T
    reach = max(margin, 1e-6 * np.ptp(sensors, axis=0).max(), 1e-9)
    depth, north, east = (np.array([own.min() - reach, own.max() + reach]) for own in along)
    north = along[1].mean(keepdims=True) if section else north
    return Grid(shots.frame, depth, north, east, False, rotation)


def _cropped(
    shots: Shots, sensors: Floats, model: Volume, parameters: WaveParameters, warnings: list[str]
) -> tuple[Grid, dict[str, Any]]:
    grid, names = model.grid, {**FIELD_OF, "vp_vs": "vp_vs"}
    names = {name: field for name, field in names.items() if field in model.fields}
    if grid.shape[0] == 1 or max(grid.shape[1:]) == 1:
        raise InputError(f"{model.name} is neither a volume nor a vertical section; use one.")
    if model.times is not None:
        warnings.append(f"Only the first survey of {model.name} was used.")
    along, thick = grid.coordinates_of(sensors, shots.frame), np.array(grid.shape) > 1
    outside = ((along < grid.reach[0]) | (along > grid.reach[1]))[:, thick].any(axis=1)
    if outside.any():
        raise InputError(
            f"{outside.sum()} of {len(outside)} sources and channels lie outside {model.name}; "
            "check their coordinates, or extend the model."
        )
    if (thick.all() and (parameters.section or grid.in_degrees)) or grid.in_degrees:
        spacing = float(np.nanmin(grid.spacing))
        margin = 4 * spacing if parameters.margin is None else parameters.margin
        box = _about(shots, sensors, margin, parameters.section or not thick.all())
        corners = np.array([(axis[0], axis[-1]) for axis in box.axes]).T
        require_memory(100 * np.prod(1 + np.ptp(corners, axis=0) / spacing), *_READING)
        grid = dataclasses.replace(
            Grid.covering(shots.frame, corners, spacing), rotation_deg=box.rotation_deg
        )
        fields = {n: model.sample(own, grid.positions(), grid.frame) for n, own in names.items()}
    else:
        cuts = tuple(
            _cut(*pair, parameters.margin) for pair in zip(grid.axes, along.T, strict=True)
        )
        depth, north, east = (axis[cut] for axis, cut in zip(grid.axes, cuts, strict=True))
        grid = Grid(grid.frame, depth, north, east, False, grid.rotation_deg)
        require_memory(8 * (len(names) + 8) * np.prod(grid.shape, dtype=float), *_READING)
        fields = {name: np.asarray(model.values(own)[cuts], float) for name, own in names.items()}
        if not thick[2]:
            grid = Grid(grid.frame, depth, -east, north, False, grid.rotation_deg - 90)
            fields = {name: values.swapaxes(1, 2) for name, values in fields.items()}
    return grid, {name: _filled(name, values, warnings) for name, values in fields.items()}


_READING = "Reading the model", "set a margin, so that only the rock about the sensors is used"


def _cut(axis: Floats, sensors: Floats, margin: float | None) -> slice:
    if margin is None or len(axis) == 1:
        return slice(None)
    first = np.searchsorted(axis, sensors.min() - margin, side="right") - 1
    first = np.clip(first, 0, len(axis) - 2)
    return slice(first, max(np.searchsorted(axis, sensors.max() + margin), first + 1) + 1)


def _filled(name: str, values: Floats, warnings: list[str]) -> Any:
    """A number where the field is uniform, which spares memory and time."""
    if (missing := ~np.isfinite(values)).all():
        raise InputError(f"The model has no {name} about the sensors; check where it lies.")
    if missing.any():
        values = values[tuple(ndimage.distance_transform_edt(missing, None, False, True))]
        warnings.append(f"{missing.sum():,} nodes without {name} took their nearest value.")
    return float(values.flat[0]) if np.all(values == values.flat[0]) else values


def _completed(
    fields: dict[str, Any], parameters: WaveParameters, shear: bool, warnings: list[str]
) -> Rock:
    rock = _with_settings(fields, parameters, shear, warnings)
    if not shear:
        rock, changes = acoustic(rock)
        warnings += changes
    require_sound(rock)
    return rock


def _with_settings(
    fields: dict[str, Any], parameters: WaveParameters, shear: bool, warnings: list[str]
) -> Rock:
    if "vp_vs" in fields and "vp" in fields:
        fields.setdefault("vs", fields["vp"] / fields["vp_vs"])
    settings = {name: getattr(parameters, name) for name in FIELD_OF if name not in CONSTANTS}
    given = {name: value for name, value in settings.items() if value is not None}
    constants = {name: fields[name] for name in CONSTANTS if name in fields}
    rock = {"density": _DENSITY} | given | {n: fields[n] for n in settings if n in fields}
    unused = [name for name in given if name in fields or (constants and name != "density")]
    if unused:
        warnings.append(f"The model's own values were used, not the settings: {', '.join(unused)}.")
    if constants:
        if lacking := [name for name in _REQUIRED if name not in constants]:
            raise InputError(f"The model has constants, but not {', '.join(lacking)}; add them.")
        return constants | {"density": rock["density"]}
    for name, label in (("vp", "Vp"), ("vs", "Vs"))[: 1 + shear]:
        if name not in rock:
            raise InputError(f"{label} is not known; enter a value, or choose a model that has it.")
    return dict.fromkeys(("vs", *ANISOTROPY, *AXIS), 0.0) | rock
