"""What an inversion knows of an unknown beforehand."""

import math
import numbers
from dataclasses import dataclass
from typing import Literal

from fracscope.core._errors import InputError


@dataclass(frozen=True)
class Unknown:
    """Fixed at `value`; or free between `low` and `high`, starting from it.

    With a `spread`, `value` is also the centre of a Gaussian prior with that standard deviation.
    """

    value: float
    low: float | None = None
    high: float | None = None
    spread: float | None = None

    def __post_init__(self) -> None:
        given = [v for v in (self.value, self.low, self.high, self.spread) if v is not None]
        if not all(isinstance(v, numbers.Real) and math.isfinite(v) for v in given):
            raise InputError("An unknown's value, bounds and spread must be finite numbers.")
        if self.low is None or self.high is None:
            if len(given) > 1:
                raise InputError("An unknown that is not fixed needs both its bounds.")
        elif not (self.low <= self.value <= self.high and self.low < self.high):
            raise InputError(
                f"The value {self.value:g} is not between the bounds {self.low:g} and "
                f"{self.high:g}; correct one of them, and give the lower bound first."
            )
        elif self.spread is not None and self.spread <= 0:
            raise InputError("A prior's spread must be above 0; to hold a value, fix it.")

    @property
    def mode(self) -> Literal["fixed", "bounded", "prior"]:
        return "fixed" if self.low is None else "bounded" if self.spread is None else "prior"

    @property
    def limits(self) -> tuple[float, float]:
        low, high = (self.value if bound is None else bound for bound in (self.low, self.high))
        return low, high
