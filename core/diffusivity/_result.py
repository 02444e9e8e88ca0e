"""What a diffusivity fit returns."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from fracscope.core._json import plain_json
from fracscope.core._parameters import parameters_to_json
from fracscope.core.data._angles import azimuth_and_plunge
from fracscope.core.data._arrays import Floats, Mask
from fracscope.core.data._catalog import Catalog
from fracscope.core.diffusivity._parameters import DiffusivityParameters
from fracscope.core.diffusivity._sensitivity import Variation


@dataclass(frozen=True)
class Axis:
    """A principal axis by its lower end. `cone_deg` is its 95 % cone; 90 means not resolved."""

    azimuth_deg: float
    plunge_deg: float
    cone_deg: float


@dataclass(frozen=True, eq=False)
class DiffusivityResult:
    """Diffusivities of the front r = √(4πDt). Intervals are 95 %; tensors are north, east, down.

    Principal values ascend, and their intervals and axes follow the same order.
    """

    catalog: Catalog = field(repr=False)
    used: Mask = field(repr=False)
    parameters: DiffusivityParameters = field(repr=False)
    diffusivity_m2_s: float
    diffusivity_interval_m2_s: tuple[float, float]
    tensor_m2_s: Floats = field(repr=False)
    principal_interval_m2_s: Floats
    axes: tuple[Axis, ...]
    back_front_m2_s: float | None
    growth_exponent: float
    sensitivity: tuple[Variation, ...] = field(repr=False)
    warnings: tuple[str, ...]

    @property
    def events_used(self) -> int:
        return int(self.used.sum())

    @property
    def principal_m2_s(self) -> Floats:
        return np.linalg.eigvalsh(self.tensor_m2_s).astype(float)

    @property
    def permeability_tensor_m2(self) -> Floats:
        return self.parameters.rock.permeability(self.tensor_m2_s)

    def to_json(self) -> dict[str, Any]:
        """What `fracscope diffusivity --json` prints. Unknown and unbounded values are None."""
        rock = self.parameters.rock
        return plain_json(
            {
                "events_used": self.events_used,
                "diffusivity_m2_s": self.diffusivity_m2_s,
                "diffusivity_interval_m2_s": self.diffusivity_interval_m2_s,
                "principal_m2_s": self.principal_m2_s,
                "principal_interval_m2_s": self.principal_interval_m2_s,
                "axes": self.axes,
                "north": self.catalog.frame.north,
                "tensor_m2_s": self.tensor_m2_s,
                "back_front_m2_s": self.back_front_m2_s,
                "growth_exponent": self.growth_exponent,
                "permeability": {
                    "moduli_pa": rock.moduli_pa,
                    "scalar_m2": rock.permeability(self.diffusivity_m2_s),
                    "principal_m2": rock.permeability(self.principal_m2_s),
                    "principal_interval_m2": rock.permeability(self.principal_interval_m2_s),
                    "tensor_m2": self.permeability_tensor_m2,
                },
                "sensitivity": self.sensitivity,
                "warnings": self.warnings,
                "synthetic": self.catalog.synthetic,
                "parameters": parameters_to_json(self.parameters),
            }
        )


def axes_of(tensor: Floats, cones: Floats) -> tuple[Axis, ...]:
    vectors = np.linalg.eigh(tensor)[1].T
    return tuple(
        Axis(*azimuth_and_plunge(vector), float(cone))
        for vector, cone in zip(vectors, cones, strict=True)
    )
