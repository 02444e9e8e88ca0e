"""What a search for sheets finds."""

from dataclasses import dataclass

from fracscope.core.data._fracture import Fracture
from fracscope.core.data._volume import Volume
from fracscope.core.fractures.images._parameters import SheetParameters


@dataclass(frozen=True, eq=False)
class SheetSearch:
    """`volume` holds "planarity", from 0 to 1. `fractures` are proposals, strongest first."""

    volume: Volume
    fractures: tuple[Fracture, ...]
    parameters: SheetParameters
    warnings: tuple[str, ...] = ()
