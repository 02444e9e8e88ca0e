"""The settings of a dv/v measurement."""

from dataclasses import dataclass
from typing import Literal

from fracscope.core._errors import InputError
from fracscope.core._parameters import check_parameters, parameter

TIMES, FREQUENCIES = (-1e7, 1e7), (1e-6, 1e10)


@dataclass(frozen=True, kw_only=True)
class TraceParameters:
    """Which part of the traces is used."""

    window_start: float = parameter(
        "Window start", "Where the coda begins, from time zero.", unit="s", bounds=TIMES
    )
    window_end: float = parameter(
        "Window end", "Where it ends, from time zero.", unit="s", bounds=TIMES
    )
    time_zero: float | None = parameter(
        "Time zero",
        "When the source acted, after the first sample; by default as the files say.",
        default=None,
        unit="s",
        bounds=TIMES,
    )
    low: float | None = parameter(
        "Low corner", "The filter's lower corner.", default=None, unit="Hz", bounds=FREQUENCIES
    )
    high: float | None = parameter(
        "High corner", "The filter's upper corner.", default=None, unit="Hz", bounds=FREQUENCIES
    )

    def __post_init__(self) -> None:
        check_parameters(self)
        if self.window_start >= self.window_end:
            raise InputError("The window must end after it starts; give the earlier time first.")
        if self.low and self.high and self.low >= self.high:
            raise InputError("The filter's low corner must be below its high one; swap them.")


@dataclass(frozen=True, kw_only=True)
class CodaParameters(TraceParameters):
    """Whichever the reference, dv/v is given against the first record."""

    reference: Literal["first", "previous", "mean"] = parameter(
        "Reference",
        "Compare each record with the first; with the one before, where the coda changes much; "
        "or with the mean of all, where each is noisy.",
        default="first",
    )
    two_sided: bool = parameter(
        "Two-sided",
        "Use the window's mirror image before time zero too, as for noise correlations.",
        default=False,
    )
    limit: float = parameter(
        "Search limit",
        "The largest dv/v that is tried against the reference, as a fraction.",
        default=0.1,
        shown_as=("%", 0.01),
        bounds=(1e-6, 0.5),
        advanced=True,
    )
    least_correlation: float = parameter(
        "Least correlation",
        "A trace that is less like its stretched reference is flagged.",
        default=0.5,
        bounds=(0, 1),
        advanced=True,
    )
    cross_check: bool = parameter(
        "Cross-check",
        "Measure the delays of moving windows too.",
        default=True,
        advanced=True,
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.two_sided and self.window_start < 0:
            raise InputError(
                "A two-sided window is given by its later side; start it at 0 or after."
            )
