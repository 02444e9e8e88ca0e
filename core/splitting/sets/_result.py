"""What a fracture-set inversion returns."""

from dataclasses import dataclass, field
from typing import Any

from fracscope.core._json import plain_json
from fracscope.core._parameters import parameters_to_json
from fracscope.core.data._arrays import Floats, Mask
from fracscope.core.splitting.sets._parameters import SetParameters

Interval = tuple[float, float]


@dataclass(frozen=True, eq=False)
class FractureSetFit:
    """Intervals are 95 %, and run on past 0°, 180° or a dip of 90° so as to hold their value.

    The strike follows the right-hand rule, and is under 180° for cracks held vertical. `density` is
    the number of cracks in a volume times their radius cubed. Its interval allows for the choice
    of crack model; its sampling interval does not.
    """

    strike_deg: float
    strike_interval_deg: Interval
    dip_deg: float
    dip_interval_deg: Interval | None
    density: float
    density_interval: Interval
    density_sampling_interval: Interval
    median_angle_residual_deg: float
    median_delay_residual: float
    warnings: tuple[str, ...]
    parameters: SetParameters = field(repr=False)
    # Which of the given rays were used; the arrays that follow hold those alone.
    used: Mask = field(repr=False)
    outliers: Mask = field(repr=False)
    directions: Floats = field(repr=False)
    fast_vectors: Floats = field(repr=False)
    relative_delays: Floats = field(repr=False)
    predicted_fast_vectors: Floats = field(repr=False)
    predicted_delays: Floats = field(repr=False)
    # The misfit for a ray, above the least, as (densities, strikes) at the best dip.
    strikes_deg: Floats = field(repr=False)
    densities: Floats = field(repr=False)
    misfit: Floats = field(repr=False)

    @property
    def rays_used(self) -> int:
        return int(self.used.sum())

    def to_json(self) -> dict[str, Any]:
        names = (
            "strike_deg strike_interval_deg dip_deg dip_interval_deg density density_interval "
            "density_sampling_interval rays_used median_angle_residual_deg median_delay_residual "
            "warnings"
        )
        return plain_json(
            {name: getattr(self, name) for name in names.split()}
            | {"outliers": self.outliers.sum(), "parameters": parameters_to_json(self.parameters)}
        )
