"""Parameters as the arrays that the kernels take, and the forward model."""

import numpy as np
from numpy.typing import ArrayLike

from fracscope.core._errors import InputError
from fracscope.core._unknown import Unknown
from fracscope.core.cracks._fitting import fit
from fracscope.core.cracks._forward import Medium
from fracscope.core.cracks._parameters import MATRIX_SPREADS, ROCK_DENSITY, CrackParameters
from fracscope.core.cracks._solver import PREDICTED, Problem
from fracscope.core.data._arrays import Floats
from fracscope.core.elasticity._cracks import oriented
from fracscope.core.elasticity._spheroid import WALPOLE
from fracscope.core.elasticity._waves import cone_directions

# The kernels' unknowns are the length, the aperture's logarithm, and the two moduli.
APERTURE = 1


def medium_of(parameters: CrackParameters) -> Medium:
    families = parameters.families
    turned = [[oriented(own, f.strike_deg, f.dip_deg) for own in WALPOLE] for f in families]
    basis = np.average(turned, axis=0, weights=[family.share for family in families])
    directions, weights = cone_directions(
        parameters.cone, parameters.ray_tilt, parameters.ray_azimuth
    )
    products = directions.T[[0, 1, 2, 1, 0, 0]] * directions.T[[0, 1, 2, 2, 2, 1]]
    fluid = float(parameters.fill.modulus)
    if parameters.matrix == "moduli" and fluid >= parameters.bulk_modulus.limits[0]:
        raise InputError(
            f"The fluid's modulus, {fluid / 1e9:.3g} GPa, is no less than the rock's bulk "
            "modulus; correct one of them."
        )
    rays = np.ascontiguousarray(np.vstack([products, weights]))
    return Medium(basis.reshape(5, 36), rays, float(parameters.p32), fluid)


def unknowns_of(parameters: CrackParameters) -> list[Unknown]:
    """Calibrated moduli are unknown as multiples of each cell's own."""
    moduli = [parameters.bulk_modulus, parameters.shear_modulus]
    if parameters.matrix != "moduli":
        given = parameters.matrix_spread
        spread = MATRIX_SPREADS[parameters.matrix] if given is None else given
        moduli = [Unknown(1.0, 1 - 3 * spread, 1 + 3 * spread, spread) if spread else Unknown(1.0)]
        moduli *= 2
    return [parameters.length, parameters.aperture, *moduli]


def problem_of(unknowns: list[Unknown], errors: tuple[float, float], uses_priors: bool) -> Problem:
    table = np.array([(own.value, *own.limits, own.spread or np.inf) for own in unknowns], float)
    table[APERTURE] = np.log(table[APERTURE])
    start, low, high, spread = map(np.ascontiguousarray, table.T)
    weight = 1 / spread if uses_priors else np.zeros(4)
    return Problem(start, low, high, weight, float(errors[0]), float(errors[1]), not uses_priors)


def crack_velocities(
    parameters: CrackParameters, length: ArrayLike, aperture: ArrayLike | None = None
) -> tuple[Floats, Floats]:
    """The Vp and Vs that the inversion predicts for lengths and apertures, which broadcast.

    The moduli, and the aperture if none is given, are the values in `parameters`.
    """
    if parameters.matrix != "moduli":
        raise InputError("A calibrated matrix differs from cell to cell; give moduli instead.")
    width = parameters.aperture.value if aperture is None else aperture
    lengths, widths = np.broadcast_arrays(np.asarray(length, float), np.asarray(width, float))
    if np.any(lengths < 0) or np.any(widths <= 0):
        raise InputError("Lengths must be 0 or more, and apertures above 0.")
    if np.any(2 / 3 * parameters.p32 * np.minimum(lengths, widths) >= 1):
        raise InputError("The cracks would fill the whole rock; make them thinner.")
    problem = problem_of([Unknown(own.value) for own in unknowns_of(parameters)], (1, 1), True)
    unknowns = np.tile(problem.start, (lengths.size, 1))
    unknowns[:, 0], unknowns[:, APERTURE] = lengths.ravel(), np.log(widths).ravel()
    cells = np.tile([1, 1, parameters.density or ROCK_DENSITY, 1, 1], (lengths.size, 1))
    found = fit(medium_of(parameters), problem, cells, unknowns, steps=0)[1]
    vp, vs = (found[:, PREDICTED + wave].reshape(lengths.shape)[()] for wave in (0, 1))
    return vp, vs


def problem_for(parameters: CrackParameters) -> Problem:
    # A baseline's own errors pass through the matrix into every residual.
    factor = 2**0.5 if parameters.matrix == "baseline" else 1.0
    errors = factor * parameters.vp_error, factor * parameters.vs_error
    return problem_of(unknowns_of(parameters), errors, parameters.uses_priors)
