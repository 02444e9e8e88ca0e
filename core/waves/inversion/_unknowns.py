"""What an inversion may change, and by how much."""

import dataclasses
from typing import Any

import numpy as np

from fracscope.core._errors import InputError
from fracscope.core.data._arrays import Floats, Mask
from fracscope.core.data._quantities import DIFFERENCE
from fracscope.core.waves._names import CONSTANTS, FIELD_OF
from fracscope.core.waves._rock import (
    ANISOTROPY,
    AXIS,
    Rock,
    as_constants,
    has_constants,
    is_solid,
    unit_of,
    unsound_cells,
)
from fracscope.core.waves._site import Site
from fracscope.core.waves._stage import Stage
from fracscope.core.waves.inversion._parameters import InversionParameters

_VELOCITY_REACH = 0.3
_OF_SOLIDS = ("vs", "gamma", *(name for name, pair in CONSTANTS.items() if pair[1] > 2))


def in_terms_of(site: Site, names: tuple[str, ...]) -> Site:
    if names[0] in CONSTANTS:
        return dataclasses.replace(site, rock=as_constants(site.rock, names))
    if has_constants(site.rock):
        raise InputError("The model is given as constants; invert for some of c11 to c66.")
    anisotropic = any(name in names or np.any(site.rock[name]) for name in ANISOTROPY)
    if set(names) & set(AXIS) and not anisotropic:
        raise InputError("Isotropic rock has no axis to tilt; give it an ε, δ or γ to start from.")
    return site


class Unknowns:
    """A change is (unknown, depth, north, east) on `stage`, in each unknown's own `units`."""

    def __init__(self, stage: Stage, parameters: InversionParameters, free: Mask) -> None:
        self.stage, self.names, self.start = stage, parameters.unknowns, stage.rock()
        self.units = np.array([unit_of(self.start, name) for name in self.names])
        solid = is_solid(self.start)
        self.free = np.array([free & (solid | (name not in _OF_SOLIDS)) for name in self.names])
        if not self.free.any():
            raise InputError("The rock to be updated is all fluid; invert for vp.")
        self._limits = [self._reach(name, parameters) for name in self.names]

    def changed(self, start: Rock, change: Floats) -> Rock:
        """On any grid. Fluids stay so, and a node that would be unstable keeps its start."""
        rock, solid = dict(start), is_solid(start)
        for name, unit, own in zip(self.names, self.units, change, strict=True):
            rock[name] = start[name] + unit * own * (solid | (name not in _OF_SOLIDS))
        if np.any(unsound := unsound_cells(rock)):
            rock |= {name: np.where(unsound, start[name], rock[name]) for name in self.names}
        return rock

    def confined(self, change: Floats) -> Floats:
        pairs = zip(change, self._limits, strict=True)
        return np.array([np.clip(own, *limits) for own, limits in pairs]) * self.free

    def movable(self, change: Floats, direction: Floats) -> Mask:
        return self.confined(change + 1e-6 * np.sign(direction)) != change

    def fields(self, change: Floats) -> dict[str, Any]:
        """The whole model, and how each unknown has changed."""
        rock, shape = self.changed(self.start, change), change.shape[1:]
        always = (*self.names, "vp", "vs", "density", *(CONSTANTS if has_constants(rock) else ()))
        anisotropic = any(np.any(rock.get(name, 0)) for name in (*ANISOTROPY, *AXIS))
        names = [*self.names, *(n for n in FIELD_OF if n in rock and (anisotropic or n in always))]
        fields = {FIELD_OF[name]: np.full(shape, rock[name], np.float32) for name in names}
        for name in self.names:
            fields[FIELD_OF[name] + DIFFERENCE] = (rock[name] - self.start[name]).astype(np.float32)
        return fields

    def _reach(self, name: str, parameters: InversionParameters) -> tuple[Any, Any]:
        start, unit = self.start[name], unit_of(self.start, name)
        if name in AXIS:
            return -1.0, 1.0
        if name not in ("vp", "vs"):
            return -parameters.anisotropy_limit, parameters.anisotropy_limit
        low, high = (getattr(parameters, f"{name}_{side}") for side in ("min", "max"))
        low = -_VELOCITY_REACH * start if low is None else low - start
        high = _VELOCITY_REACH * start if high is None else high - start
        # A start beyond a bound may stay there, but go no further.
        return np.minimum(low, 0) / unit, np.maximum(high, 0) / unit
