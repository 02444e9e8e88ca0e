"""Angle–azimuth synthetics of upscaled logs: primaries only, with no moveout or spreading."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from fracscope.core.data._arrays import Floats
from fracscope.core.elasticity._fluids import Fluid, density_and_sound_speed
from fracscope.core.reflection._coefficients import exact_pp, ruger_pp
from fracscope.core.reflection._layers import Rock, Solid, hti_layer, isotropic, ricker
from fracscope.core.reflection.logs._averaging import backus_between
from fracscope.core.reflection.logs._matching import WAVELET_PERIODS
from fracscope.core.reflection.logs._parameters import SimulationParameters

_BLOCKS_A_WAVELENGTH, _MOST_BLOCKS = 20, 200


def fluid_density(fluid: Fluid) -> float:
    if fluid.fluid != "dry" and fluid.pressure is not None and fluid.temperature is not None:
        state = fluid.fluid, fluid.pressure, fluid.temperature, fluid.salinity
        return density_and_sound_speed(*state)[0]
    return 1000.0 if fluid.fluid in ("water", "brine") else 0.0


class CrackModel:
    def __init__(self, parameters: SimulationParameters) -> None:
        self._parameters, self._fluid_density = parameters, fluid_density(parameters.fluid)

    def solid(self, rock: Rock, crack_density: float) -> Solid:
        if not crack_density:
            return isotropic(rock)
        given = self._parameters
        return hti_layer(
            rock, crack_density, given.strike, given.fluid.modulus, given.aspect_ratio,
            self._fluid_density,
        )  # fmt: skip


@dataclass(frozen=True, eq=False)
class Blocks:
    """Backus-averaged layers of uncracked rock. Those in `zone` are to be cracked."""

    thicknesses: Floats
    rocks: list[Rock]
    zone: range

    @classmethod
    def of(
        cls, depths: Floats, values: Floats, top: float, bottom: float, peak_hz: float
    ) -> "Blocks":
        """`values` are Vp, Vs and density, without gaps. The zone's limits are interfaces."""
        wavelength = float(np.median(values[:, 0])) / peak_hz
        reach = WAVELET_PERIODS * wavelength
        limits = [max(depths[0], top - reach), top, bottom, min(depths[-1], bottom + reach)]
        size = max(wavelength / _BLOCKS_A_WAVELENGTH, np.ptp(limits) / _MOST_BLOCKS)
        above, inside, below = (
            np.linspace(start, end, int(np.ceil(max(end - start, 0) / size)) + 1)
            for start, end in pairwise(limits)
        )
        edges = np.concatenate([above[:-1], inside, below[1:]])
        (vp, density), (vs, _) = (
            backus_between(depths, speed, values[:, 2], edges[:-1], edges[1:])
            for speed in values.T[:2]
        )
        rocks = [Rock(*rock) for rock in zip(vp, vs, density, strict=True)]
        return cls(np.diff(edges), rocks, range(len(above) - 1, len(above) + len(inside) - 2))


def synthetic_traces(
    blocks: Blocks, crack_density: float, incidence_deg: Floats, azimuth_deg: Floats,
    times_s: Floats, parameters: SimulationParameters,
) -> Floats:  # fmt: skip
    """One trace for each pair of angles. Times are two-way, from the zone's top."""
    model = CrackModel(parameters)
    solids = [
        model.solid(rock, crack_density * (row in blocks.zone))
        for row, rock in enumerate(blocks.rocks)
    ]
    speeds = np.sqrt([solid.stiffness[2, 2] / solid.density for solid in solids])
    arrivals = np.cumsum([0, *(2 * blocks.thicknesses / speeds)])
    arrivals = arrivals[1:-1] - arrivals[blocks.zone.start]
    coefficients = [
        exact_pp(upper, lower, incidence_deg, azimuth_deg)
        if parameters.coefficients == "exact"
        else ruger_pp(upper, lower, parameters.strike, incidence_deg, azimuth_deg)
        for upper, lower in pairwise(solids)
    ]
    return np.array(coefficients).T @ ricker(times_s - arrivals[:, None], parameters.frequency)
