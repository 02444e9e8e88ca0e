"""A sample's truth beside what an analysis found."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Check:
    """`tolerance` is in the unit of `truth`."""

    name: str
    truth: float
    estimate: float
    tolerance: float

    @property
    def passed(self) -> bool:
        return abs(self.estimate - self.truth) <= self.tolerance
