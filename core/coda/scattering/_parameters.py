"""The settings of a diffusion fit."""

from dataclasses import dataclass
from typing import Literal

from fracscope.core._errors import InputError
from fracscope.core._parameters import parameter
from fracscope.core.coda._parameters import TraceParameters

LENGTHS = (1e-7, 1e7)


@dataclass(frozen=True, kw_only=True)
class ScatteringParameters(TraceParameters):
    """Time zero must be when the source acted."""

    speed: float = parameter(
        "S speed",
        "The speed of the scattered waves. Both lengths depend on it.",
        unit="m/s",
        bounds=(1, 2e4),
    )
    distance: float | None = parameter(
        "Distance",
        "From the source to the sensor; by default as the series' rays say.",
        default=None,
        unit="m",
        bounds=LENGTHS,
    )
    spreading: Literal["3D", "2D"] = parameter(
        "Spreading",
        "2D for a plate, for surface waves, or for a simulated section.",
        default="3D",
    )
    sensor: str | None = parameter(
        "Sensors",
        "The sensor's name, or several with commas between; by default all, jointly.",
        default=None,
    )
    record: int | None = parameter(
        "Record",
        "The record's number, from 1; by default the mean energy of all.",
        default=None,
        bounds=(1, 1e9),
    )
    defect_size: float | None = parameter(
        "Defect size",
        "The size of the grains or cracks that scatter, for the check of strong scattering.",
        default=None,
        unit="m",
        bounds=LENGTHS,
    )
    sample_size: float | None = parameter(
        "Sample size",
        "The size of the sample or the reservoir, for the check of strong scattering.",
        default=None,
        unit="m",
        bounds=LENGTHS,
    )
    distances: str | None = parameter(
        "Distances",
        "One distance for each sensor in turn, with spaces or commas between.",
        default=None,
        unit="m",
        advanced=True,
    )
    earliest: float | None = parameter(
        "Earliest time",
        "No sensor is fitted before this many of its direct travel times, as the first arrivals "
        "are not diffuse. By default 2, or 1.25 if the path is then poorly known; but a window "
        "that starts after the direct waves is kept.",
        default=None,
        bounds=(1, 100),
        advanced=True,
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.window_end <= 0:
            raise InputError("The window ends before the source acts; end it after time zero.")
        if self.typed_distances and self.distance:
            raise InputError("The distance is given twice; give one for all, or one for each.")

    @property
    def dimensions(self) -> int:
        return int(self.spreading[0])

    @property
    def typed_distances(self) -> list[float]:
        try:
            found = [float(word) for word in (self.distances or "").replace(",", " ").split()]
        except ValueError:
            found = [0.0]
        if not all(LENGTHS[0] <= value <= LENGTHS[1] for value in found):
            raise InputError(
                f"The distances {self.distances!r} are not all lengths above zero; write them "
                "like 0.02 0.03 0.04."
            )
        return found
