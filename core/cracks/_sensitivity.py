"""Adelinet's appendix B: the inversion again under other assumptions."""

import dataclasses
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from fracscope.core._json import plain_json
from fracscope.core._progress import Progress, no_progress, progress_between
from fracscope.core._unknown import Unknown
from fracscope.core.cracks._analysis import invert_cracks
from fracscope.core.cracks._parameters import MATRIX_SPREADS, CrackFamily, CrackParameters
from fracscope.core.cracks._result import OUT_OF_REACH, known
from fracscope.core.data._arrays import Floats
from fracscope.core.data._grid import Grid
from fracscope.core.data._region import Region
from fracscope.core.data._volume import Volume

_MATRIX_SPREAD = 0.05


@dataclass(frozen=True, eq=False)
class Case:
    """One assumption, over all cells and surveys, and its maps on the study's level.

    `length_change_m` is the root mean square of the lengths less those of the first case.
    """

    group: str
    name: str
    median_length_m: float
    length_change_m: float
    vp_residual_m_s: float
    vs_residual_m_s: float
    out_of_reach: int
    length_map: Floats = field(repr=False)
    vp_map: Floats = field(repr=False)


@dataclass(frozen=True, eq=False)
class SensitivityStudy:
    """The maps show the survey and the depth at which the lengths vary most."""

    cases: tuple[Case, ...]
    level: Grid = field(repr=False)
    step: int
    measured_vp_map: Floats = field(repr=False)
    synthetic: bool
    warnings: tuple[str, ...] = ()

    def to_json(self) -> list[dict[str, Any]]:
        return [
            plain_json({key: value for key, value in vars(case).items() if not key.endswith("map")})
            for case in self.cases
        ]


def study_sensitivity(
    volume: Volume,
    parameters: CrackParameters,
    region: Region | None = None,
    progress: Progress = no_progress,
    *,
    baseline: Volume | None = None,
) -> SensitivityStudy:
    variations, cases = _variations(parameters), []
    for number, (group, name, changes) in enumerate(variations):
        part = progress_between(progress, number / len(variations), (number + 1) / len(variations))
        own = dataclasses.replace(parameters, **changes)
        made = invert_cracks(volume, own, region, part, baseline=baseline).volume
        fields = {key: np.reshape(v, (-1, *made.grid.shape)) for key, v in made.fields.items()}
        if not number:
            reference = fields["length_m"]
            spread = np.nansum((reference - np.nanmedian(reference)) ** 2, axis=(2, 3))
            spread[np.isnan(reference).all(axis=(2, 3))] = -1
            shown = tuple(map(int, np.unravel_index(spread.argmax(), spread.shape)))
            measured = fields["vp_predicted_m_s"][shown] + fields["vp_residual_m_s"][shown]
        cases.append(
            Case(
                group,
                name,
                float(np.median(known(fields["length_m"]))),
                _root_mean_square(fields["length_m"] - reference),
                _root_mean_square(fields["vp_residual_m_s"]),
                _root_mean_square(fields["vs_residual_m_s"]),
                int(np.sum(fields["fit_status"] == OUT_OF_REACH)),
                fields["length_m"][shown].copy(),
                fields["vp_predicted_m_s"][shown].copy(),
            )
        )
    level = dataclasses.replace(made.grid, depth=made.grid.depth[[shown[1]]])
    return SensitivityStudy(tuple(cases), level, shown[0], measured, made.synthetic)


def _variations(parameters: CrackParameters) -> list[tuple[str, str, dict[str, Any]]]:
    strike = next((f.strike_deg for f in parameters.families if f.strike_deg is not None), 0.0)
    one = {"length": _free(parameters, "length"), "aperture": parameters.aperture.value}
    two = one | {"aperture": _free(parameters, "aperture")}
    moduli = ("bulk_modulus", "shear_modulus")
    held: dict[str, Any] = {name: getattr(parameters, name).value for name in moduli}
    freed: dict[str, Any] = {name: _free(parameters, name) for name in moduli}
    if parameters.matrix != "moduli":
        held = {"matrix_spread": 0.0}
        spread = parameters.matrix_spread or MATRIX_SPREADS[parameters.matrix] or _MATRIX_SPREAD
        freed = {"matrix_spread": spread}
    oblique = {"cone": 0.0, "ray_tilt": 45.0, "ray_azimuth": (strike + 90) % 360}
    return [
        ("reference", "As set", {}),
        ("orientation", "Random cracks", {"families": (CrackFamily(),)}),
        ("orientation", "One family, dip 45°", {"families": (CrackFamily(strike, 45.0),)}),
        ("rays", "Vertical rays", {"cone": 0.0, "ray_tilt": 0.0}),
        ("rays", "Rays at 45°", oblique),
        ("unknowns", "Length free", one | held),
        ("unknowns", "Length, aperture free", two | held),
        ("unknowns", "All four free", two | freed),
    ]


def _free(parameters: CrackParameters, name: str) -> Unknown:
    """As it is, or if it is fixed, with the default freedom in proportion to its value."""
    own, usual = getattr(parameters, name), getattr(CrackParameters, name)
    if own.mode != "fixed":
        return own
    scale = own.value / usual.value or 1.0
    spread = usual.spread and usual.spread * (1 if name == "aperture" else scale)
    return Unknown(usual.value * scale, usual.low * scale, usual.high * scale, spread)


def _root_mean_square(values: Floats) -> float:
    return float(np.sqrt(np.mean(known(values) ** 2)))
