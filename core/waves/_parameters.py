"""The settings that simulation, inversion and migration share."""

from dataclasses import dataclass
from typing import Any, Literal

from fracscope.core._errors import InputError
from fracscope.core._parameters import check_parameters, parameter

_MS = ("ms", 1e-3)


def _rock(label: str, help: str, **details: Any) -> Any:
    text = f"{help} Used where the model has none."
    return parameter(label, text, default=None, **details)


def frequency_setting(label: str, help: str, **details: Any) -> Any:
    return parameter(label, help, default=None, unit="Hz", bounds=(1e-3, 1e8), **details)


def _time(label: str, help: str, least: float, **details: Any) -> Any:
    return parameter(
        label, help, default=None, unit="s", shown_as=_MS, bounds=(least, 1e4), **details
    )


@dataclass(frozen=True)
class Wavelet:
    """A source's signature: a force in N, or a rate of volume in m³/s."""

    samples: tuple[float, ...]
    interval_s: float
    start_s: float = 0.0


@dataclass(frozen=True, kw_only=True)
class WaveParameters:
    """The rock where no model gives it, the source, and the grid."""

    # A measured signature, in place of the Ricker wavelet.
    signature: Wavelet | None = None
    vp: float | None = _rock("Vp", "Along the symmetry axis.", unit="m/s", bounds=(50, 2e4))
    vs: float | None = _rock("Vs", "Along the symmetry axis.", unit="m/s", bounds=(0, 2e4))
    frequency: float | None = frequency_setting(
        "Peak frequency", "Of the source's Ricker wavelet. By default that of the records."
    )
    duration: float | None = _time(
        "Duration", "Where the records end. By default, once S has crossed the survey.", 1e-9
    )
    density: float | None = _rock(
        "Density", "By default 2700.", unit="kg/m³", bounds=(1, 2e4), advanced=True
    )
    epsilon: float | None = _rock("ε", "Thomsen's epsilon.", bounds=(-0.45, 2), advanced=True)
    delta: float | None = _rock("δ", "Thomsen's delta.", bounds=(-0.45, 2), advanced=True)
    gamma: float | None = _rock("γ", "Thomsen's gamma.", bounds=(-0.45, 2), advanced=True)
    tilt: float | None = _rock(
        "Tilt", "Of the symmetry axis from straight down.", unit="°", bounds=(0, 90), advanced=True
    )
    tilt_azimuth: float | None = _rock(
        "Tilt azimuth", "The axis's trend.", unit="°", bounds=(-360, 360), advanced=True
    )
    delay: float | None = _time(
        "Delay", "Of the Ricker wavelet's peak. By default 1.5 periods.", -1e4, advanced=True
    )
    cell: float | None = parameter(
        "Cell",
        "By default as large as the shortest wavelength allows.",
        default=None,
        unit="m",
        bounds=(1e-7, 1e5),
        advanced=True,
    )
    order: int = parameter("Order", "In space: 4, 6 or 8.", default=8, bounds=(4, 8), advanced=True)
    time_step: float | None = _time(
        "Time step", "By default just within the stable limit.", 1e-12, advanced=True
    )
    margin: float | None = parameter(
        "Margin",
        "The rock kept about the sensors. By default the whole model, or without one a wavelength.",
        default=None,
        unit="m",
        bounds=(0, 1e7),
        advanced=True,
    )
    absorbing: int | None = parameter(
        "Absorbing cells",
        "On each side. By default enough to return under 1 %.",
        default=None,
        bounds=(4, 500),
        advanced=True,
    )
    section: bool = parameter(
        "2D section",
        "Work in the vertical plane of the sensors. A model one node thick always does.",
        default=False,
        advanced=True,
    )

    def __post_init__(self) -> None:
        check_parameters(self)
        if self.order % 2:
            raise InputError(f"The order cannot be {self.order}; choose 4, 6 or 8.")


@dataclass(frozen=True, kw_only=True)
class ShotParameters(WaveParameters):
    """The settings of `simulate_shots`."""

    interval: float | None = _time(
        "Interval", "Of the records. By default a twentieth of a period.", 1e-12, advanced=True
    )
    movie: int | None = parameter(
        "Movie of shot",
        "The source, counted from 1, whose wavefield is kept to be played.",
        default=None,
        bounds=(1, 1e6),
    )


@dataclass(frozen=True, kw_only=True)
class FittingParameters(WaveParameters):
    """How records are prepared, wherever they are to be fitted."""

    iterations: int = parameter("Iterations", "In each band.", default=8, bounds=(0, 1e4))
    low: float | None = frequency_setting("Low cut", "The band's lower corner.")
    high: float | None = frequency_setting("High cut", "The band's upper corner.")
    wavelet: Literal["given", "estimated"] = parameter(
        "Wavelet",
        "Given is the Ricker wavelet or the signature. Estimated is fitted to the records.",
        default="given",
    )
    mute_velocity: float | None = parameter(
        "Mute velocity",
        "The mutes count from the wavelet's peak plus distance over this. By default the "
        "model's direct P time is used.",
        default=None,
        unit="m/s",
        bounds=(50, 2e4),
        advanced=True,
    )
    mute_before: float | None = _time(
        "Keep from", "Earlier samples are muted; negative is before P.", -1e4, advanced=True
    )
    mute_after: float | None = _time("Keep to", "Later samples are muted.", -1e4, advanced=True)
    min_offset: float = parameter(
        "Least distance",
        "Traces nearer to their source than this, or than three cells, are left out.",
        default=0.0,
        unit="m",
        bounds=(0, 1e7),
        advanced=True,
    )
    memory: float | None = parameter(
        "Memory budget",
        "For one shot's stored wavefields. Less costs time, and does not change the result.",
        default=None,
        unit="bytes",
        shown_as=("GB", 1e9),
        bounds=(1e3, 1e15),
        advanced=True,
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.low and self.high and self.low >= self.high:
            raise InputError("The low cut is not below the high cut; swap them.")
        before, after = self.mute_before, self.mute_after
        if before is not None and after is not None and before >= after:
            raise InputError("The mutes leave nothing; make 'Keep to' later than 'Keep from'.")
