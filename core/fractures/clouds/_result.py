"""What a search for planes returns."""

import math
from dataclasses import dataclass, field
from typing import Any

from fracscope.core._parameters import parameters_to_json
from fracscope.core.data._fracture import Fracture
from fracscope.core.fractures.clouds._parameters import PlaneParameters


@dataclass(frozen=True, eq=False, kw_only=True)
class PlaneSearch:
    """The planes found in a cloud, the one with most events first.

    Of the `events_used`, those in the region and time range, `background` lie on none of them.
    `north` says whether azimuths are from true or grid north.
    """

    fractures: tuple[Fracture, ...]
    events_used: int
    background: int
    parameters: PlaneParameters = field(repr=False)
    warnings: tuple[str, ...] = ()
    north: str = "grid"
    synthetic: bool = False

    def to_json(self) -> dict[str, Any]:
        """What `fracscope planes --json` prints. Unknown values are None."""
        return {
            "planes": [_plane_json(fracture) for fracture in self.fractures],
            "events_used": self.events_used,
            "background": self.background,
            "north": self.north,
            "warnings": list(self.warnings),
            "synthetic": self.synthetic,
            "parameters": parameters_to_json(self.parameters),
        }


def _plane_json(fracture: Fracture) -> dict[str, Any]:
    measures = ("strike_deg", "dip_deg", "dip_direction_deg", "cone_deg", "area_m2", "thickness_m")
    values = {name: float(getattr(fracture, name)) for name in measures}
    across = ("lon", "lat") if fracture.frame.geographic else ("east_m", "north_m")
    centre = map(float, fracture.frame.to_user(fracture.centre))
    return {
        "name": fracture.name,
        "events": len(fracture.members),
        **{name: value if math.isfinite(value) else None for name, value in values.items()},
        "centre": dict(zip((*across, "depth_m"), centre, strict=True)),
        "note": fracture.note,
    }
