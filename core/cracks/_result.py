"""What a crack inversion returns."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from fracscope.core._json import plain_json
from fracscope.core._parameters import parameters_to_json
from fracscope.core.cracks._parameters import UNKNOWNS, CrackParameters
from fracscope.core.data._arrays import Floats, Mask
from fracscope.core.data._quantities import RESOLVED
from fracscope.core.data._times import format_time
from fracscope.core.data._volume import Volume, survey_count

OUT_OF_REACH, ON_A_BOUND, FITTED = range(3)
NORMAL_90 = 1.644854
FIELD_OF = dict(
    zip(UNKNOWNS, ("length_m", "aperture_m", "bulk_modulus_pa", "shear_modulus_pa"), strict=True)
)


@dataclass(frozen=True, eq=False)
class CrackResult:
    """`volume` holds the estimates, errors and flags, and NaN where nothing was inverted.

    `counts` are cells of the region, summed over the surveys; `masked` are the nodes that were
    masked as the velocities were read.
    """

    volume: Volume = field(repr=False)
    parameters: CrackParameters = field(repr=False)
    counts: Mapping[str, int]
    masked: Mapping[str, int]
    # Each cell's density, and the calibrated moduli or ones.
    rock: Floats = field(repr=False)
    # For means over cells: standard errors that are each cell's own, and that all cells share.
    error_parts: Mapping[str, Floats] = field(repr=False)
    warnings: tuple[str, ...]

    @property
    def surveys(self) -> int:
        return survey_count(self.volume)

    def misfit_statistics(self) -> list[dict[str, Any]]:
        """Adelinet's Table 5: eq. 5 over each survey's cells."""
        rows, times = [], self.volume.times
        for step in range(self.surveys):
            misfit = known(self.volume.values("misfit", step))
            row = {"time": None if times is None else format_time(times[step])}
            measures: dict[str, Any] = {
                "min": np.min,
                "max": np.max,
                "mean": np.mean,
                "std": np.std,
            }
            found = {name: f(misfit) if len(misfit) else np.nan for name, f in measures.items()}
            rows.append(row | {"cells": len(misfit)} | found)
        return rows

    def to_json(self) -> dict[str, Any]:
        """What `fracscope cracks --json` prints. A range holds nine cells in ten."""
        described = {name: describe_unknown(self.volume, name) for name in UNKNOWNS}
        return plain_json(
            {
                "cells": dict(self.counts),
                "masked": dict(self.masked),
                "shape": self.volume.shape,
                "unknowns": described,
                "unresolved": [name for name, own in described.items() if own["resolved"] is False],
                "misfit": self.misfit_statistics(),
                "fluid_modulus_pa": self.parameters.fill.modulus,
                "warnings": self.warnings,
                "synthetic": self.volume.synthetic,
                "parameters": parameters_to_json(self.parameters),
            }
        )


def known(values: Any) -> Floats:
    values = np.asarray(values)
    return values[np.isfinite(values)].astype(float)


def in_reach(volume: Volume) -> Mask:
    return np.asarray(volume.fields["fit_status"]) > OUT_OF_REACH


def describe_unknown(volume: Volume, name: str) -> dict[str, Any]:
    """Resolution is None for an unknown that was held fixed.

    Cells out of reach hold a bound and no estimate, so they count only if there are no others.
    """
    estimates, reached = np.asarray(volume.fields[FIELD_OF[name]]), in_reach(volume)
    values = known(estimates[reached] if reached.any() else estimates)
    low, median, high = np.quantile(values, [0.05, 0.5, 0.95])
    found = {"median": median, "range": (low, high), "resolution": None, "resolved": None}
    if (resolution := volume.fields.get(f"{name}_resolution")) is not None:
        typical = float(np.median(known(resolution)))
        found |= {"resolution": typical, "resolved": typical >= RESOLVED}
    return found
