"""The settings of a migration."""

from dataclasses import dataclass

from fracscope.core._parameters import parameter
from fracscope.core.waves._parameters import FittingParameters


@dataclass(frozen=True, kw_only=True)
class MigrationParameters(FittingParameters):
    """The settings of `migrate_shots`. With no iterations it is plain reverse-time migration."""

    regularisation: float = parameter(
        "Regularisation",
        "The total-variation weight λ₂/2λ₁, as a share of the image's largest value. 0 is none.",
        default=0.05,
        bounds=(0, 10),
    )
    coupling: float = parameter(
        "Coupling",
        "The weight λ₁, as a share of the data's own pull on the first image.",
        default=0.05,
        bounds=(1e-4, 1e4),
        advanced=True,
    )
    normalise: bool = parameter(
        "Normalise the difference",
        "Scale each trace to match its baseline first, so that a drift in gain is not imaged.",
        default=True,
        advanced=True,
    )
