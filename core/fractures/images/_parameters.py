"""The settings of tracking one sheet, and of searching for all."""

from dataclasses import dataclass
from typing import Literal

from fracscope.core._parameters import check_parameters, parameter

Polarity = Literal["automatic", "peak", "trough"]


@dataclass(frozen=True, kw_only=True)
class TrackParameters:
    """The settings of `track_sheet`."""

    polarity: Polarity = parameter(
        "Polarity",
        "Whether a sheet's values are higher (peak) or lower (trough) than those beside it. "
        "Automatic takes the stronger.",
        default="automatic",
    )
    curved: bool = parameter(
        "Curved", "Gives a triangulated surface in place of a plane.", default=False
    )
    threshold: float = parameter(
        "Stop below",
        "A sheet ends where its contrast falls below this share of its usual contrast.",
        default=0.5,
        bounds=(0.05, 0.95),
        advanced=True,
    )
    scale: float | None = parameter(
        "Scale",
        "About half the thickness of the sheets to follow; by default found from the image.",
        default=None,
        unit="m",
        bounds=(1e-6, 1e5),
        advanced=True,
    )
    significance: float = parameter(
        "Above noise",
        "How many standard deviations of the noise a sheet must stand out by.",
        default=5.0,
        bounds=(2, 100),
        advanced=True,
    )

    def __post_init__(self) -> None:
        check_parameters(self)


@dataclass(frozen=True, kw_only=True)
class SheetParameters(TrackParameters):
    """The settings of `find_sheets`."""

    field: str = parameter("Field", "The field in which to look for sheets.")
    survey: int = parameter(
        "Survey", "Which survey of a time-lapse volume, from 1.", default=1, bounds=(1, 1e6)
    )
    most_sheets: int = parameter(
        "Most sheets", "The search stops at this many.", default=20, bounds=(1, 500), advanced=True
    )
