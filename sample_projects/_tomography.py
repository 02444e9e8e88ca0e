"""The stimulation sample's time-lapse tomography, and the truth that it should give back."""

import numpy as np

from fracscope.core.cracks._parameters import CrackFamily, CrackParameters
from fracscope.core.cracks._rates import crack_rates
from fracscope.core.cracks._result import OUT_OF_REACH, CrackResult
from fracscope.core.data._frame import Frame
from fracscope.core.data._grid import Grid
from fracscope.core.data._volume import Volume
from fracscope.core.elasticity._waves import christoffel, cone_directions
from fracscope.sample_projects import _crack_history as truth
from fracscope.sample_projects._checks import Check
from fracscope.sample_projects._stimulation import SOURCE

PARAMETERS = CrackParameters(
    families=tuple(CrackFamily(*family) for family in truth.FAMILIES),
    bulk_modulus=truth.BULK_PA,  # type: ignore[arg-type]
    shear_modulus=truth.SHEAR_PA,  # type: ignore[arg-type]
)
_NOISE_M_S, _CELL_M, _SEED = 30.0, 100.0, 2011
# Depth, north, east. S waves resolve less than P waves do.
_RESOLVED_M = {"vp_m_s": np.array([900, 950, 750]), "vs_m_s": np.array([800, 800, 600])}


def tomography(seed: int = _SEED) -> Volume:
    frame = Frame()
    source, reach = frame.locate(SOURCE), np.array([700.0, 900.0, 700.0])
    grid = Grid.covering(frame, np.array([source - reach, source + reach]), _CELL_M)
    positions = grid.positions()
    lengths = np.array([truth.crack_length(positions, time) for time in truth.SURVEY_TIMES])
    # By the general tensors, not the inversion's own kernel.
    nodes, (rays, weights) = np.linspace(0.4, 2.4, 41), cone_directions(PARAMETERS.cone)
    p, fast, slow = np.transpose(
        [weights @ christoffel(truth.stiffness_for(n), truth.DENSITY_KG_M3, rays)[0] for n in nodes]
    )
    rng, fields = np.random.default_rng(seed), {}
    for (name, radii), curve in zip(_RESOLVED_M.items(), (p, (fast + slow) / 2), strict=True):
        noisy = np.interp(lengths, nodes, curve) + rng.normal(0, _NOISE_M_S, lengths.shape)
        resolved = np.linalg.norm((positions - source) / radii, axis=-1) <= 1
        fields[name] = np.where(resolved, noisy, np.nan).astype(np.float32)
    return Volume("tomography", grid, fields, truth.SURVEY_TIMES, synthetic=True)


def crack_checks(result: CrackResult) -> list[Check]:
    """Each survey's extension rate, with the truth's side of its 90 % interval for a tolerance."""
    rates, volume, checks = crack_rates(result)[0], result.volume, []
    for step, time in enumerate(truth.SURVEY_TIMES):
        used = volume.values("fit_status", step) > OUT_OF_REACH
        length = truth.crack_length(volume.grid.positions()[used], time).mean()
        actual = float(length / result.parameters.reference_length - 1)
        found = float(rates.extension[step])
        limit = float(rates.extension_interval[step, int(actual > found)])
        checks.append(Check(f"extension_rate_{step + 1}", actual, found, abs(limit - found)))
    return checks
